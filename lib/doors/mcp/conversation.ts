import { Canceller } from "@/lib/contracts/cancellation";
import { isJsonObject, type JsonObject } from "@/lib/contracts/json";
import type { AlsoSent } from "@/lib/engine";
import { validTraceparent } from "@/lib/gateway/call/spans";
import type { Questions, Relay } from "@/lib/gateway/types";
import { capabilitiesOf, type Abilities } from "@/lib/gateway/wire/capabilities";
import { objectOrEmpty, RpcError, type RpcRequest } from "@/lib/gateway/wire/json-rpc";
import { LOG_LEVELS, RESERVED_META, RPC } from "@/lib/gateway/wire/revisions";
import type { Client } from "./client";
import type { Mailbox } from "./mailbox";
import type { Conclusion, Outlet } from "./responder";

export const ANSWER_TIMEOUT_MS = 10 * 60_000;

/** The server gets Gatehouse's own. */
const REPLACED_META = ["progressToken", "traceparent"];

function isPassedOn(key: string): boolean {
  return !REPLACED_META.includes(key) && !key.startsWith(RESERVED_META) && !key.startsWith("gatehouse/");
}

/** What passes between a client and an upstream during one request. The two generations differ in how they ask. */
export abstract class Conversation implements Relay {
  readonly alsoSent?: AlsoSent;
  readonly abilities: Abilities;
  readonly wantsProgress: boolean;
  readonly logLevel?: string;
  readonly traceparent?: string;
  readonly signal = new Canceller();
  private missing: Abilities = 0;

  constructor(
    readonly client: Client,
    readonly request: RpcRequest,
    protected readonly mailbox: Mailbox,
    protected outlet: Outlet,
  ) {
    const meta = objectOrEmpty(request.params._meta);
    const { inputResponses, requestState } = request.params;
    const passed = Object.keys(meta).filter(isPassedOn);
    if (passed.length > 0) this.alsoSent = { _meta: Object.fromEntries(passed.map((key) => [key, meta[key] ?? null])) };
    // Answers that come with a state are to a question of ours.
    const isAnsweredAhead = client.isModern && inputResponses !== undefined && requestState === undefined;
    if (isAnsweredAhead) this.alsoSent = { ...this.alsoSent, answers: objectOrEmpty(inputResponses) };
    this.abilities = client.abilities;
    this.logLevel = client.logLevel;
    this.wantsProgress = meta.progressToken !== undefined;
    this.traceparent = validTraceparent(meta.traceparent ?? client.http.header("traceparent"));
    outlet.onLeave = () => this.cancel();
  }

  abstract ask(questions: Questions): Promise<JsonObject>;

  wantsLog(level: unknown): boolean {
    const least = this.logLevel ?? (this.client.isModern ? undefined : "debug");
    return least !== undefined && LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(least);
  }

  notify(method: string, params: JsonObject): void {
    this.outlet.notify(method, params);
  }

  lacks(abilities: Abilities): void {
    this.missing |= abilities & ~this.abilities;
  }

  /** The stateless revision has an error of its own for this, which tells the client what to declare. */
  throwIfLacking(): void {
    if (!this.missing || !this.client.isModern) return;
    const data = { requiredCapabilities: capabilitiesOf(this.missing) };
    throw new RpcError(
      RPC.missingCapability,
      "The server needs a capability that the client did not declare",
      data,
      400,
    );
  }

  conclude(conclusion: Conclusion): void {
    this.outlet.conclude(conclusion);
  }

  cancel(): void {
    this.signal.abort();
  }
}

export function isAnswered(questions: Questions, answers: JsonObject): boolean {
  return Object.keys(questions).every((key) => Object.hasOwn(answers, key) && isJsonObject(answers[key]));
}
