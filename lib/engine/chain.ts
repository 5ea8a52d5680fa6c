import type { HookStatus, HookTrace } from "@/lib/contracts/audit";
import { JsonDepthError, type Json } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { wholeInput } from "./also-sent";
import type { SharedContext } from "./cel";
import { differences, jsonEquals } from "./compare";
import { filterContext } from "./filter";
import { foresee } from "./foresee";
import { plainOutput } from "./output";
import { replacedValues } from "./replaced-values";
import type { Plan, PlannedStep } from "./stage";
import type { Step } from "./step";
import {
  failsOpen,
  failureOf,
  MAX_CHANGED,
  refusalOfFailure,
  safeReason,
  safeTrace,
  traceOf,
  type Failure,
} from "./traces";
import type { Call, ChainOutcome, MaybePromise, PostOutcome, Refusal, Routing, Verdict } from "./index";

type Allowed = Extract<Verdict, { action: "allow" }>;
type Answer = Verdict | (Failure & Pick<Verdict, "detail" | "sensitive">);

const NONE: readonly string[] = [];

/** One call's way through its pre hooks or, when there is a result, its post hooks. */
export class Chain<Result extends ToolResult | undefined> {
  routing: Routing | undefined;
  given: PostOutcome["given"];
  readonly #traces: HookTrace[] = [];
  #refusal: Refusal | undefined;
  #mutated = false;
  /** What filters see, and which of them that rules out, until a hook changes the call. */
  #seen: { context: SharedContext; ruledOut: Uint8Array | undefined } | undefined;
  #sensitive: readonly string[];

  constructor(
    private readonly plan: Plan,
    public call: Call,
    public result: Result,
  ) {
    this.#sensitive = call.restoration?.sensitive ?? NONE;
  }

  /** Stays synchronous for as long as the handlers do. */
  run(from = 0): MaybePromise<ChainOutcome> {
    const { steps } = this.plan;
    for (let index = from; index < steps.length && !this.#refusal; index++) {
      const { step, position, conditional } = steps[index] as PlannedStep;
      const matches = !conditional || this.#matches(step, position);
      if (matches === false) continue;
      const started = performance.now();
      const answer = matches === true ? this.#ask(step) : matches;
      if (answer instanceof Promise) return this.#resume(answer, index, started);
      this.#record(step, answer, started);
    }
    const sensitive = this.#sensitive;
    return {
      traces: this.#traces.map((trace) => safeTrace(trace, sensitive)),
      refusal: this.#refusal && { ...this.#refusal, reason: safeReason(this.#refusal.reason, sensitive) },
      mutated: this.#mutated,
      sensitive,
    };
  }

  async #resume(answer: Promise<Answer>, index: number, started: number): Promise<ChainOutcome> {
    this.#record((this.plan.steps[index] as PlannedStep).step, await answer.catch(failureOf), started);
    return this.run(index + 1);
  }

  #matches(step: Step, position: number): boolean | Failure {
    try {
      if (!this.#seen) {
        const context = filterContext(this.call, this.result);
        this.#seen = { context, ruledOut: this.plan.sift?.(context) };
      }
      return !this.#seen.ruledOut?.[position] && step.filter.matches(this.#seen.context);
    } catch (error) {
      return failureOf(error, "FILTER_ERROR");
    }
  }

  #ask(step: Step): MaybePromise<Answer> {
    try {
      let call = step.shadow ? { ...this.call, rehearsal: true, shadowOnly: !this.call.rehearsal } : this.call;
      if (step.hook.pattern === "require_approval") call = { ...call, redactedLater: foresee(this.plan, call) };
      return this.result ? step.handler.post(call, this.result) : step.handler.pre(call);
    } catch (error) {
      return failureOf(error);
    }
  }

  #record(step: Step, answer: Answer, started: number): void {
    try {
      const reason = answer.reason && this.call.restoration?.safeReason(answer.reason, !step.hook.pattern);
      this.#apply(step, reason ? { ...answer, reason } : answer, started);
    } catch (error) {
      this.#apply(step, failureOf(error), started);
    }
  }

  #apply(step: Step, answer: Answer, started: number): void {
    let status: HookStatus;
    let refusal: Refusal | undefined;
    let changed = NONE;
    let sensitive = answer.sensitive ?? NONE;

    if (answer.action === "allow") {
      const change = this.#changeOf(answer);
      const reroutes = answer.routing !== undefined && Object.values(answer.routing).some(Boolean);
      status = change || reroutes ? "MUTATED" : "ALLOWED";
      if (change) {
        changed = answer.changed ?? differences(change.before, change.after, MAX_CHANGED);
        if (!answer.changed && !answer.sensitive) sensitive = replacedValues(change.before, change.after);
      }
      if (status === "MUTATED" && !step.shadow) this.#adopt(step, answer);
    } else if (answer.action === "deny") {
      status = "DENIED";
      const reason = answer.reason || `Denied by the hook "${step.hook.name}"`;
      refusal = { kind: answer.kind ?? "denied", reason, hook: step.hook.name };
    } else {
      status = answer.status;
      refusal = failsOpen(step, answer) ? undefined : refusalOfFailure(step, answer);
    }

    const trace = traceOf(step, status, answer.reason || (refusal?.reason ?? ""), started);
    if (changed.length > 0) trace.changed = changed.slice(0, MAX_CHANGED);
    if (answer.action === "fail" && !refusal) trace.failed_open = true;
    if (answer.detail) Object.assign(trace, answer.detail);
    this.#traces.push(step.shadow ? safeTrace(trace, sensitive) : trace);
    if (step.shadow) return;

    this.#refusal = refusal;
    if (sensitive.length > 0)
      this.#sensitive = this.#sensitive === NONE ? sensitive : this.#sensitive.concat(sensitive);
  }

  /** The payload before and after, in the form that changed paths refer to. Undefined if it stays the same. */
  #changeOf({ input, alsoSent = this.call.alsoSent, result }: Allowed): { before: Json; after: Json } | undefined {
    if (!this.result) {
      if (!input) return undefined;
      const [before, after] = [wholeInput(this.call), wholeInput({ input, alsoSent })];
      return jsonEquals(before, after) ? undefined : { before, after };
    }
    if (!result || jsonEquals(this.result, result)) return undefined;
    try {
      const [before, after] = [plainOutput(this.result), plainOutput(result)];
      if (!jsonEquals(before, after)) return { before, after };
    } catch (error) {
      if (!(error instanceof JsonDepthError)) throw error;
    }
    return { before: this.result, after: result };
  }

  #adopt({ hook }: Step, { input, alsoSent = this.call.alsoSent, result, routing, given }: Allowed): void {
    this.#mutated = true;
    this.#seen = undefined;
    if (this.result && result) this.result = result as Result;
    if (!this.result && input) this.call = { ...this.call, input, alsoSent };
    if (!this.result && input && !hook.pattern) this.call.restoration?.noteChangeByCode(this.call);
    if (given) this.given = [...(this.given ?? []), { ...given, hook: hook.name }];
    if (routing) this.routing = mergeRouting(this.routing ?? {}, routing);
  }
}

function mergeRouting(earlier: Routing, later: Routing): Routing {
  const replaced = new Set(Object.keys(later.headers ?? {}).map((name) => name.toLowerCase()));
  const kept = Object.entries(earlier.headers ?? {}).filter(([name]) => !replaced.has(name.toLowerCase()));
  return {
    server: later.server ?? earlier.server,
    headers: later.headers ? { ...Object.fromEntries(kept), ...later.headers } : earlier.headers,
    secrets: later.secrets ? { ...earlier.secrets, ...later.secrets } : earlier.secrets,
  };
}
