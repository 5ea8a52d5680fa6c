import { setTimeout as delay } from "node:timers/promises";
import { isSpecType } from "@modelcontextprotocol/server";
import { isJsonObject, stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { plainOutput } from "@/lib/engine/output";
import { scrubValues } from "@/lib/engine/scrub";
import type { AlsoSent, MaybePromise, PostOutcome, Refusal } from "@/lib/engine";
import type { Questions, Relay } from "@/lib/gateway/types";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import { log } from "@/lib/platform/log";
import type { Ledger } from "./ledger";
import type { ScreenedAnswers } from "./screened-answers";

/** Past this many notifications waiting for the hooks, more are dropped. */
const MAX_QUEUED = 1000;
const MAX_QUEUED_LENGTH = 4 * 1024 * 1024;
/** How long a result waits for the notifications that came before it. */
const DRAIN_MS = 1000;

/**
 * Passes all that an upstream says to a client during a call through the call's post hooks, as its result will be,
 * and what the client answers through the pre hooks.
 */
export class ScreenedRelay implements Relay {
  readonly abilities;
  readonly wantsProgress;
  readonly logLevel;
  #queue: Promise<void> | undefined;
  #queued = { count: 0, length: 0 };
  #answers: ScreenedAnswers | undefined;
  #isOver = false;

  constructor(
    private readonly client: Relay,
    /** As the pre hooks left it. */
    readonly alsoSent: AlsoSent | undefined,
    private readonly runPost: (result: ToolResult) => MaybePromise<PostOutcome>,
    private readonly ledger: Ledger,
    private readonly startAnswers: () => ScreenedAnswers,
  ) {
    ({ abilities: this.abilities, wantsProgress: this.wantsProgress, logLevel: this.logLevel } = client);
  }

  /** Why an answer of the client's was kept from the server, if one was. */
  get refusal(): Refusal | undefined {
    return this.#answers?.refusal;
  }

  wantsLog(level: unknown): boolean {
    return this.client.wantsLog(level);
  }

  pause(): void {
    this.client.pause?.();
  }

  lacks(abilities: number): void {
    this.client.lacks(abilities);
  }

  notify(method: string, params: JsonObject): void {
    const queued = this.#queued;
    if (queued.count >= MAX_QUEUED || queued.length >= MAX_QUEUED_LENGTH) return;
    const { length } = stringifyJson(params);
    queued.count++;
    queued.length += length;
    this.#queue = Promise.resolve(this.#queue)
      .then(async () => {
        if (this.#isOver) return;
        const screened = await (method === "notifications/progress" ? this.#progress(params) : this.#log(params));
        if (screened && !this.#isOver) this.client.notify(method, screened);
      })
      .catch((error) => log.warn({ err: error, ...this.ledger.ids }, "a notification was withheld"))
      .finally(() => {
        queued.count--;
        queued.length -= length;
      });
  }

  async ask(questions: Questions): Promise<JsonObject> {
    await this.#queue;
    // The keys are the server's text too, so the client gets ours unless they are plain words.
    const keys = Object.keys(questions);
    const shownKey = (key: string, index: number) => (keys.every(isPlainWord) ? key : `question_${index + 1}`);
    const screened: Questions = {};
    for (const [index, [key, { method, params }]] of Object.entries(questions).entries()) {
      const shown = await this.#screen(method, params);
      const isIntact = shown === params || (isJsonObject(shown) && isQuestion({ method, params: shown }));
      if (!isIntact) throw new Error(`A hook withheld the server's ${method} request`);
      screened[shownKey(key, index)] = { method, params: shown as JsonObject };
    }
    const given = await this.client.ask(screened);
    const asked = Object.fromEntries(Object.keys(screened).map((key) => [key, objectOrEmpty(given[key])]));
    if (this.#isOver) throw new Error("The request has ended");
    const answers = await (this.#answers ??= this.startAnswers()).screen(asked);
    return Object.fromEntries(keys.map((key, index) => [key, answers[shownKey(key, index)] ?? {}]));
  }

  /** Call when the upstream has answered. Nothing is passed on or noted once this has resolved. */
  finish(): Promise<void> | undefined {
    const end = () => void (this.#isOver = true);
    return this.#queued.count > 0
      ? Promise.race([this.#queue, delay(DRAIN_MS, null, { ref: false })]).then(end)
      : end();
  }

  async #progress({ progress, total, message }: JsonObject): Promise<JsonObject | undefined> {
    if (typeof progress !== "number") return undefined;
    const shown = typeof message === "string" ? await this.#screen("notifications/progress", message) : undefined;
    const text = shown === undefined || typeof shown === "string" ? shown : stringifyJson(shown);
    return { progress, ...(typeof total === "number" && { total }), ...(text !== undefined && { message: text }) };
  }

  async #log({ level = null, logger, data = null }: JsonObject): Promise<JsonObject | undefined> {
    const shown = await this.#screen("notifications/message", typeof logger === "string" ? { logger, data } : { data });
    if (!isJsonObject(shown) || shown.data === undefined) return undefined;
    return { level, data: shown.data, ...(typeof shown.logger === "string" && { logger: shown.logger }) };
  }

  /** The value as the hooks leave it, the same object if they leave it alone, or undefined if one denies it. */
  async #screen(method: string, value: string | JsonObject): Promise<Json | undefined> {
    const given = { content: [{ type: "text", text: typeof value === "string" ? value : stringifyJson(value) }] };
    const outcome = await this.runPost(scrubValues(given, this.ledger.credentials));
    if (this.#isOver) return undefined;
    const notable = outcome.traces.filter(({ status }) => status !== "ALLOWED");
    const traces = notable.map((trace) => ({ ...trace, changed: [] }));
    this.ledger.noteAside({ ...outcome, mutated: outcome.mutated || outcome.refusal !== undefined, traces }, method);
    if (outcome.refusal) return undefined;
    return outcome.result === given ? value : plainOutput(outcome.result);
  }
}

function isPlainWord(key: string): boolean {
  return /^[a-z][a-z_-]{0,40}\d?$/i.test(key) && !(key in Object.prototype);
}

/** A replacement may have made something of it that no client could answer. */
function isQuestion(question: Questions[string]): boolean {
  const { method, params } = JSON.parse(JSON.stringify(question)) as Questions[string];
  const request = { method, params: params.mode === "url" ? { elicitationId: "", ...params } : params };
  return (
    isSpecType.ElicitRequest(request) ||
    isSpecType.CreateMessageRequest(request) ||
    isSpecType.ListRootsRequest(request)
  );
}
