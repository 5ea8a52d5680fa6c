import type { AuditEntry } from "@/lib/audit/entry";
import type { HookTrace, Outcome } from "@/lib/contracts/audit";
import { stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import type { AlsoSent, ChainOutcome, PostOutcome, Refusal, ToolFacts } from "@/lib/engine";
import { jsonEquals } from "@/lib/engine/compare";
import { scrubValues } from "@/lib/engine/scrub";
import type { CallRequest, GovernedCall } from "@/lib/gateway/types";
import { newId } from "@/lib/platform/ids";
import { denied, toldOf, type Denial, type Ending } from "./ending";
import { allAlsoSent, KeptAnswers } from "./kept-answers";
import { imaginedTool } from "./stand-in";
import type { Screened } from "./tokens";
import type { View } from "./view";

const MAX_ASIDES = 20;
const NONE: readonly string[] = [];

/** The same list is kept where possible, because its compiled search is cached. */
const joined = (known: readonly string[], more: readonly string[]) =>
  known.length === 0 ? more : more.length === 0 ? known : known.concat(more);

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
  /** With the request, as the pre hooks left it. */
  alsoSent: AlsoSent | undefined;
  hooks: readonly HookTrace[] = [];
  /** What the upstream was sent as credentials. No hook, client or record may see them. */
  credentials = NONE;
  sensitive: readonly string[] = [];
  reachedUpstream = false;
  /** The commit of the `PENDING` record. */
  pendingWrite: Promise<void> | undefined;
  #inputChanged = false;
  #outputChanged = false;
  #mutated = false;
  #isUnfitToKeep = false;
  #asides = 0;
  #answers: KeptAnswers | undefined;
  #restored: Set<string> | undefined;

  constructor(
    private readonly request: CallRequest,
    private readonly method: string,
  ) {
    this.input = request.input;
    this.alsoSent = request.relay?.alsoSent;
  }

  /** What a log line about this call carries. */
  get ids(): { call: string; request?: string } {
    return { call: this.id, request: this.request.origin.requestId };
  }

  notePre(outcome: Screened): void {
    // A hook that changed only what was also sent gives back a copy.
    this.#inputChanged = outcome.input !== this.input && !(this.alsoSent && jsonEquals(outcome.input, this.input));
    this.input = outcome.input;
    this.alsoSent = outcome.alsoSent;
    this.#isUnfitToKeep = outcome.isUnfitToKeep === true;
    this.#note(outcome);
    if (outcome.wasJudgedOnValues) this.noteJudgedOnValues(outcome.input);
    if (outcome.restored) this.noteRestored(outcome.restored.values);
  }

  /** The input with its tokens is not what the hooks judged, and a replay must know that. */
  noteJudgedOnValues(withTokens: JsonObject): void {
    this.input = withTokens;
    this.#inputChanged = true;
  }

  noteRestored(values: ReadonlyMap<string, unknown>): void {
    for (const token of values.keys()) (this.#restored ??= new Set()).add(token);
  }

  /** Gives the ending that the post hooks leave. */
  notePost(outcome: PostOutcome, upstreamFailed: boolean): Ending {
    this.#outputChanged ||= outcome.mutated;
    this.#note(outcome);
    if (outcome.refusal) return this.withheld(outcome.refusal);
    return { outcome: upstreamFailed ? "FAILED" : this.passed, result: outcome.result };
  }

  /** A denial before the pre hooks. Its record must not keep what they would have removed. */
  deniedUnscreened({ policy, catalog }: View, refusal: Refusal): Denial {
    const { origin, tool: name } = this.request;
    const { id, time, input, alsoSent } = this;
    const tool = this.tool ?? catalog.offered.get(name) ?? imaginedTool(name);
    this.keepOutOfAudit(policy.foresee({ ...origin, id, time, tool, input, alsoSent }));
    return this.withheld(refusal);
  }

  /** A denial that may have come too late to stop the tool. Whoever reads it must not think that nothing happened. */
  withheld(refusal: Refusal, what = "its result was"): Denial {
    // Another gateway knows that it asked after the call, and words its own answer.
    if (!this.reachedUpstream || this.request.origin.door === "hook_server") return denied(refusal);
    const ran = this.method === "tools/call" ? "The tool ran" : "The request reached the server";
    return denied({ ...refusal, reason: `${refusal.reason.replace(/\.?\s*$/, ".")} ${ran}, but ${what} withheld.` });
  }

  /** What hooks made of a message that passed during the call. A refusal and an approval are always listed. */
  noteAside(outcome: ChainOutcome, where: string): void {
    const isVital = ({ name, event, approval_id }: HookTrace) =>
      approval_id || (event === "pre_tool_use" && name === outcome.refusal?.hook);
    const traces = outcome.traces
      .filter((trace) => isVital(trace) || ++this.#asides <= MAX_ASIDES)
      .map((trace) => ({ ...trace, reason: `In ${where}: ${trace.reason}` }));
    this.#note({ ...outcome, traces });
  }

  noteAnswers(answers: JsonObject): void {
    (this.#answers ??= new KeptAnswers()).add(answers);
  }

  noteCredentials(values: readonly string[]): void {
    this.credentials = joined(this.credentials, values);
    this.keepOutOfAudit(values);
  }

  /** A server may repeat its credentials, such as in an error. */
  withoutCredentials(result: ToolResult): ToolResult {
    const scrubbed = scrubValues(result, this.credentials);
    this.#outputChanged ||= scrubbed !== result;
    return scrubbed;
  }

  /** The outcome of a call that nothing refused. */
  get passed(): Outcome {
    return this.#mutated ? "MUTATED" : "ALLOWED";
  }

  keepOutOfAudit(values: readonly string[]): void {
    this.sensitive = joined(this.sensitive, values);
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
      input: this.#isUnfitToKeep ? undefined : this.input,
      alsoSent: this.#isUnfitToKeep ? undefined : allAlsoSent(this.alsoSent, this.#answers),
      restored: !ending || this.reachedUpstream ? this.#restored : undefined,
      inputChanged: this.#inputChanged,
      output: ending && !ending.refusal ? ending.result : undefined,
      jsonOf: this.jsonOf,
      outputChanged: this.#outputChanged,
      hooks: this.hooks,
      sensitive: this.sensitive,
    };
  }

  answer(ending: Ending): GovernedCall {
    const { outcome, unknownTool, authorizationUrl, isLimited } = ending;
    const { id, jsonOf, input, hooks, sensitive, reachedUpstream } = this;
    const { result, refusal } = toldOf(ending, this.request.tool);
    return {
      id,
      server: this.server,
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
      isLimited,
    };
  }

  #note({ traces, sensitive, mutated }: ChainOutcome): void {
    this.hooks = this.hooks.length === 0 ? traces : this.hooks.concat(traces);
    this.#mutated ||= mutated;
    this.keepOutOfAudit(sensitive);
  }
}
