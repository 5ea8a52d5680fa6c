import type { AuditEntry } from "@/lib/audit/entry";
import type { HookTrace, Outcome } from "@/lib/contracts/audit";
import { stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { refusalResult, type ToolResult } from "@/lib/contracts/gateway/tools";
import type { PostOutcome, PreOutcome, Refusal, ToolFacts } from "@/lib/engine";
import type { CallRequest, GovernedCall } from "@/lib/gateway/types";
import { newId } from "@/lib/platform/ids";

/** How a call ended: with a result that the client may have, or without. */
export type Ending = Pick<GovernedCall, "outcome" | "unknownTool" | "authorizationUrl"> &
  ({ readonly result: ToolResult; readonly refusal?: undefined } | { readonly refusal: Refusal });

export const denied = (refusal: Refusal): Ending => ({ outcome: "DENIED", refusal });

function rememberingLast(): (value: Json) => string {
  let last: { value: Json; text: string } | undefined;
  return (value) => (last?.value === value ? last : (last = { value, text: stringifyJson(value) })).text;
}

/** What is known of one call so far, from which its audit record and its answer are made. */
export class Ledger {
  readonly id = newId();
  readonly time = Date.now();
  readonly #started = performance.now();
  /** The record and the answer both need the result as text, and making that is much of what a large one costs. */
  readonly jsonOf = rememberingLast();
  tool: ToolFacts | undefined;
  /** Where it was sent, which a hook may have changed. */
  server: string | undefined;
  /** The id that another gateway gave the call. */
  executionId: string | undefined;
  input: JsonObject;
  hooks: readonly HookTrace[] = [];
  sensitive: readonly string[] = [];
  reachedUpstream = false;
  /** The commit of the `PENDING` record. */
  pendingWrite: Promise<void> | undefined;
  #inputChanged = false;
  #outputChanged = false;
  #mutated = false;

  constructor(
    private readonly request: CallRequest,
    private readonly method: string,
  ) {
    this.input = request.input;
  }

  /** What a log line about this call carries. */
  get ids(): { call: string; request?: string } {
    return { call: this.id, request: this.request.origin.requestId };
  }

  notePre(outcome: PreOutcome): void {
    this.#inputChanged = outcome.input !== this.input;
    this.input = outcome.input;
    this.#note(outcome);
  }

  /** Gives the ending that the post hooks leave. */
  notePost(outcome: PostOutcome, upstreamFailed: boolean): Ending {
    this.#outputChanged = outcome.mutated;
    this.#note(outcome);
    if (outcome.refusal) return denied(outcome.refusal);
    return { outcome: upstreamFailed ? "FAILED" : this.passed, result: outcome.result };
  }

  /** What the post hooks made of a message that came before the result. */
  noteAside(outcome: PostOutcome): void {
    this.#note(outcome);
  }

  /** The outcome of a call that nothing refused. */
  get passed(): Outcome {
    return this.#mutated ? "MUTATED" : "ALLOWED";
  }

  keepOutOfAudit(values: readonly string[]): void {
    // The same list is kept where possible, because its compiled search is cached.
    if (values.length > 0) this.sensitive = this.sensitive.length === 0 ? values : this.sensitive.concat(values);
  }

  /** Without an ending, the `PENDING` record. */
  entry(ending?: Ending): AuditEntry {
    const { origin } = this.request;
    const outcome = ending?.outcome ?? "PENDING";
    return {
      id: this.id,
      time: this.time,
      user: origin.user.id,
      project: origin.project,
      tool: this.request.tool,
      server: this.server ?? this.tool?.toolkit ?? null,
      classification: this.tool?.classification ?? null,
      door: origin.door,
      method: this.method,
      key_id: origin.keyId ?? null,
      run_id: origin.runId ?? null,
      execution_id: this.executionId ?? null,
      initiator: origin.initiator ?? null,
      ran: ending ? this.reachedUpstream : null,
      outcome,
      reason: ending?.refusal?.reason ?? (outcome === "FAILED" ? "The tool answered with an error" : null),
      refusedBy: ending?.refusal?.hook,
      duration_ms: Math.round((performance.now() - this.#started) * 100) / 100,
      input: this.input,
      inputChanged: this.#inputChanged,
      output: ending && !ending.refusal ? ending.result : undefined,
      jsonOf: this.jsonOf,
      outputChanged: this.#outputChanged,
      hooks: this.hooks,
      sensitive: this.sensitive,
    };
  }

  answer(ending: Ending): GovernedCall {
    const { outcome, unknownTool, authorizationUrl } = ending;
    // The true reason would tell a hidden tool from one that does not exist.
    const refusal = unknownTool
      ? { kind: "denied" as const, reason: `Unknown tool: ${this.request.tool.slice(0, 128)}` }
      : ending.refusal;
    const link = authorizationUrl ? ` Open this link, then call again: ${authorizationUrl}` : "";
    const result = refusal
      ? refusalResult(refusal.kind, refusal.reason + link)
      : (ending as { result: ToolResult }).result;
    const { id, jsonOf, input, hooks, sensitive, reachedUpstream } = this;
    return {
      id,
      outcome,
      result,
      jsonOf,
      input,
      hooks,
      sensitive,
      refusal,
      unknownTool,
      reachedUpstream,
      authorizationUrl,
    };
  }

  #note({ traces, sensitive, mutated }: PreOutcome | PostOutcome): void {
    this.hooks = this.hooks.length === 0 ? traces : this.hooks.concat(traces);
    this.#mutated ||= mutated;
    this.keepOutOfAudit(sensitive);
  }
}
