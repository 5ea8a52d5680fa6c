import type { JsonObject } from "@/lib/contracts/json";
import type { Origin, Questions } from "@/lib/gateway/types";
import { notificationText, requestText, type RpcRequest, type RpcResponse } from "@/lib/gateway/wire/json-rpc";
import { randomToken } from "@/lib/platform/crypto";
import { namesStream, type Client } from "./client";
import { ANSWER_TIMEOUT_MS, Conversation } from "./conversation";
import type { Mailbox } from "./mailbox";
import type { Conclusion, Responder } from "./responder";
import { keyFor } from "./sessions";

const QUESTION_ID = /^question-[\w-]{43}$/;
const NO_ANSWER = `The client did not answer within ${ANSWER_TIMEOUT_MS / 60_000} minutes`;
const MAX_OPEN_QUESTIONS = 100;

/** An old client answers in a request of its own, which may reach any replica. */
export async function deliverAnswer(mailbox: Mailbox, origin: Origin, answer: RpcResponse): Promise<void> {
  if (typeof answer.id === "string" && QUESTION_ID.test(answer.id))
    await mailbox.post(keyFor(origin, answer.id), answer);
}

/** Asks on the event stream of the client's request. */
export class LegacyConversation extends Conversation {
  private open?: Set<(reason: string) => void>;

  constructor(
    client: Client,
    request: RpcRequest,
    mailbox: Mailbox,
    private readonly responder: Responder,
  ) {
    super(client, request, mailbox, responder);
  }

  async ask(questions: Questions): Promise<JsonObject> {
    const answers = Object.entries(questions).map(
      async ([key, question]) => [key, await this.askOne(question)] as const,
    );
    return Object.fromEntries(await Promise.all(answers));
  }

  /** A script that merely accepts anything must not find its JSON turned into a stream by a log that it never asked for. */
  override wantsLog(level: unknown): boolean {
    return (this.logLevel !== undefined || namesStream(this.client.http)) && super.wantsLog(level);
  }

  pause(): void {
    this.responder.pause();
  }

  override conclude(conclusion: Conclusion): void {
    this.open?.forEach((withdraw) => withdraw("The request has ended"));
    super.conclude(conclusion);
  }

  override cancel(): void {
    super.cancel();
    this.open?.forEach((withdraw) => withdraw("The client cancelled the request"));
  }

  private askOne({ method, params }: Questions[string]): Promise<JsonObject> {
    const open = (this.open ??= new Set());
    const id = `question-${randomToken()}`;
    return new Promise((resolve, reject) => {
      if (open.size >= MAX_OPEN_QUESTIONS) throw new Error(`Past the limit of ${MAX_OPEN_QUESTIONS} open questions`);
      const named = params.mode === "url" ? { elicitationId: id, ...params } : params;
      if (!this.responder.send(requestText(id, method, named))) throw new Error("The client cannot be asked");
      const finish = () => {
        clearTimeout(timer);
        stopReading();
        open.delete(withdraw);
      };
      const withdraw = (reason: string) => {
        finish();
        this.responder.send(notificationText("notifications/cancelled", { requestId: id, reason }));
        reject(new Error(reason));
      };
      const timer = setTimeout(withdraw, ANSWER_TIMEOUT_MS, NO_ANSWER);
      const stopReading = this.mailbox.open(keyFor(this.client.origin, id), (answer: RpcResponse) => {
        finish();
        if (answer.kind === "result") resolve(answer.result);
        else reject(new Error(`The client refused ${method} (${answer.code})`));
      });
      open.add(withdraw);
    });
  }
}
