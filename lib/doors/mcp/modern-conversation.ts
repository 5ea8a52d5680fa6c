import { canonicalJson, type JsonObject } from "@/lib/contracts/json";
import type { Origin, Questions } from "@/lib/gateway/types";
import { objectOrEmpty, RpcError, type RpcRequest } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import { randomToken } from "@/lib/platform/crypto";
import { log } from "@/lib/platform/log";
import type { Client } from "./client";
import { ANSWER_TIMEOUT_MS, Conversation, isAnswered } from "./conversation";
import type { Mailbox } from "./mailbox";
import { conclusionOf, type Conclusion, type Outlet } from "./responder";
import { keyFor } from "./sessions";
import type { WaitingRoom } from "./waiting-room";

// A stateless client is asked by an `input_required` result, and answers by making its request again. Meanwhile the
// governed call waits on its replica. The replica that gets the new request joins it through the mailbox.

const REQUEST_STATE = /^waiting-[\w-]{43}$/;
const MAX_UNPOSTED = 100;
const SIGN_OF_LIFE_MS = 10_000;
const SILENCE_MS = { first: 5000, later: 3 * SIGN_OF_LIFE_MS };
const NOT_WAITING = "The requestState is unknown or has expired, or the request has changed";

interface Resumption {
  readonly answers: JsonObject;
  readonly replyTo: string;
}
/** With no member, it only says that the call is still there. */
interface Report {
  readonly notification?: { method: string; params: JsonObject };
  readonly conclusion?: Conclusion;
}

/** Only the same user, making the same request, arrives at the same address. */
function addressOf(origin: Origin, { method, params }: RpcRequest, state: string): string {
  return keyFor(origin, state, method, canonicalJson([params.name, params.uri, params.arguments ?? {}]));
}

export class ModernConversation extends Conversation {
  private turn?: Promise<unknown>;
  /** A conclusion that came while the client was away, kept for its return. */
  private conclusion?: Conclusion;

  constructor(
    client: Client,
    request: RpcRequest,
    mailbox: Mailbox,
    outlet: Outlet,
    private readonly waiting: WaitingRoom,
  ) {
    super(client, request, mailbox, outlet);
  }

  /** One set of questions at a time, as each needs a request to answer. */
  ask(questions: Questions): Promise<JsonObject> {
    const asking = Promise.resolve(this.turn).then(async () => {
      for (;;) {
        const answers = await this.askOnce(questions);
        if (!isAnswered(questions, answers)) continue;
        return Object.fromEntries(Object.keys(questions).map((key) => [key, objectOrEmpty(answers[key])]));
      }
    });
    this.turn = asking.catch(() => undefined);
    return asking;
  }

  override conclude(conclusion: Conclusion): void {
    this.conclusion = conclusion;
    super.conclude(conclusion);
  }

  private askOnce(questions: Questions): Promise<JsonObject> {
    const { client, signal } = this;
    const requestState = `waiting-${randomToken()}`;
    return new Promise((resolve, reject) => {
      if (signal.aborted || this.conclusion) throw new Error("The request has ended");
      const leave = this.waiting.enter(keyFor(client.origin), () => this.cancel());
      const finish = () => {
        clearTimeout(timer);
        stopReading();
        signal.removeEventListener("abort", abandon);
        leave();
      };
      const abandon = () => {
        finish();
        reject(new Error("The client did not come back with an answer"));
      };
      const timer = setTimeout(() => this.cancel(), ANSWER_TIMEOUT_MS);
      const stopReading = this.mailbox.open(
        addressOf(client.origin, this.request, requestState),
        (letter: Resumption) => {
          finish();
          this.outlet = mailOutlet(this.mailbox, letter.replyTo, () => this.cancel());
          if (this.conclusion) this.outlet.conclude(this.conclusion);
          resolve(letter.answers);
        },
      );
      signal.addEventListener("abort", abandon);
      this.outlet.conclude({
        result: { resultType: "input_required", inputRequests: statelessForm(questions), requestState },
      });
    });
  }
}

function statelessForm(questions: Questions): JsonObject {
  const entries = Object.entries(questions).map(([key, { method, params }]) => {
    const { elicitationId: _id, _meta, ...asked } = params;
    return [key, { method, params: asked }] as const;
  });
  return Object.fromEntries(entries);
}

function mailOutlet(mailbox: Mailbox, address: string, onLeave: () => void): Outlet {
  let posting = Promise.resolve();
  let unposted = 0;
  let isOver = false;
  const report = (letter: Report) => {
    if (isOver) return;
    unposted++;
    posting = posting
      .then(() => mailbox.post(address, letter))
      .catch((error) => log.warn({ err: error }, "a message did not reach the replica that waits for it"))
      .then(() => void unposted--);
  };
  const signOfLife = setInterval(() => report({}), SIGN_OF_LIFE_MS).unref();
  const stopReading = mailbox.open(`${address}/left`, onLeave);
  report({});
  return {
    notify: (method, params) => unposted < MAX_UNPOSTED && report({ notification: { method, params } }),
    conclude(conclusion) {
      report({ conclusion });
      isOver = true;
      clearInterval(signOfLife);
      stopReading();
    },
  };
}

/** Hands a client's answers to the call that waits for them, and passes on to `outlet` what that call says next. */
export async function resume(mailbox: Mailbox, { origin }: Client, request: RpcRequest, outlet: Outlet): Promise<void> {
  const { requestState, inputResponses } = request.params;
  if (typeof requestState !== "string" || !REQUEST_STATE.test(requestState)) {
    throw new RpcError(RPC.invalidParams, NOT_WAITING);
  }
  const replyTo = randomToken();
  const conclude = (conclusion?: Conclusion) => {
    clearTimeout(timer);
    stopReading();
    if (conclusion) outlet.conclude(conclusion);
  };
  const giveUp = (code: number, message: string) => conclude(conclusionOf(new RpcError(code, message)));
  let timer = setTimeout(giveUp, SILENCE_MS.first, RPC.invalidParams, NOT_WAITING);
  const stopReading = mailbox.open(replyTo, ({ notification, conclusion }: Report) => {
    if (conclusion) return conclude(conclusion);
    clearTimeout(timer);
    timer = setTimeout(giveUp, SILENCE_MS.later, RPC.internal, "The replica that was making the call has gone");
    if (notification) outlet.notify(notification.method, notification.params);
  });
  outlet.onLeave = () => {
    conclude();
    // If this is lost, the call ends at its timeout.
    mailbox.post(`${replyTo}/left`, {}).catch(() => undefined);
  };
  const resumption: Resumption = { answers: objectOrEmpty(inputResponses), replyTo };
  await mailbox.post(addressOf(origin, request, requestState), resumption);
}
