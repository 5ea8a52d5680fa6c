import { getOwn, isJsonObject, stringifyJson, type Json } from "@/lib/contracts/json";
import { isRefused, type Expectation, type TestOutcome } from "@/lib/contracts/proof/policy-tests";
import { REFUSAL_CODES } from "@/lib/contracts/gateway/tools";
import { differences, fromPointer, leavesOf } from "@/lib/engine/compare";
import { errorTextOf, plainOutput } from "@/lib/engine/output";
import { scrubValues } from "@/lib/engine/scrub";
import { changingTraces, refusingTrace } from "@/lib/proof/traces";
import type { Rehearsal } from "./rehearse";

export const OUTCOME_WORDS: Record<TestOutcome, string> = {
  ALLOWED: "allowed",
  MUTATED: "changed",
  DENIED: "denied",
  HELD: "held for approval",
};

/** The hooks that gave the call its outcome. */
export function actingHooks({ outcome, hooks }: Rehearsal): string[] {
  const traces = isRefused(outcome) ? [refusingTrace(hooks)] : changingTraces(hooks);
  return traces.flatMap((trace) => trace?.name ?? []);
}

/** Such as `denied by "Guard files": .env is a sensitive file`. */
export function describe(run: Rehearsal): string {
  const names = actingHooks(run).map((name) => `"${name}"`);
  const by = names.length > 0 ? ` by ${names.join(", ")}` : "";
  return OUTCOME_WORDS[run.outcome] + by + (run.outcome === "DENIED" ? `: ${run.reason}` : "");
}

/** A broken hook or a mistyped input also refuses the call, and must not pass for a policy that works. */
function accident(run: Rehearsal): string | undefined {
  const skipped = run.hooks.find(({ failed_open, shadow }) => failed_open && !shadow);
  if (skipped) return `The hook "${skipped.name}" failed, and the call went on unchecked: ${skipped.reason}`;
  const refuser = refusingTrace(run.hooks);
  if (refuser) return refuser.status === "DENIED" ? undefined : `The hook "${refuser.name}" failed: ${refuser.reason}`;
  const isInvalid =
    run.outcome === "DENIED" && errorTextOf(run.result ?? {}).startsWith(`[${REFUSAL_CODES.invalid_input}]`);
  return isInvalid ? `No hook stops the call, but the tool would not take it. ${run.reason}` : undefined;
}

/** How the run differs from what was expected, if it does. The answer quotes none of `secrets`. */
export function shortfall(expect: Expectation, run: Rehearsal, secrets: readonly string[]): string | undefined {
  const mishap = accident(run);
  if (mishap) return mishap;
  if (run.outcome !== expect.outcome || (expect.hook && !actingHooks(run).includes(expect.hook))) {
    const by = expect.hook ? ` by "${expect.hook}"` : "";
    const cause = whyIdle(expect.hook, run);
    return `Expected the call to be ${OUTCOME_WORDS[expect.outcome]}${by}, but it is ${describe(run)}${cause}`;
  }

  const got = leavesOf(run.result);
  const leaked = expect.absent?.find((text) => got.some((leaf) => leaf.includes(text)));
  if (leaked !== undefined) return `The client would get ${JSON.stringify(leaked)}`;
  const output = expect.output === undefined || !run.result ? undefined : plainOutput(run.result);
  return (
    mismatch("input", expect.input, scrubValues(run.input, secrets)) ??
    mismatch("output", expect.output, output && scrubValues(output, secrets))
  );
}

function whyIdle(hook: string | undefined, { hooks, skipped }: Rehearsal): string {
  if (hook === undefined) return "";
  const trace = hooks.find(({ name }) => name === hook);
  if (trace) return trace.shadow ? ". That hook is in shadow mode" : "";
  const reason = skipped.find(({ name }) => name === hook)?.reason;
  return reason ? `. That hook did not run. ${reason}` : ". There is no such hook";
}

function mismatch(side: string, expected: Json | undefined, actual: Json | undefined): string | undefined {
  const [pointer] = expected === undefined ? [] : differences(expected, actual, 1);
  if (pointer === undefined) return undefined;
  const place = pointer === "" ? "" : ` at ${pointer}`;
  return `Expected the ${side}${place} to be ${shownAt(expected, pointer)}, but it is ${shownAt(actual, pointer)}`;
}

function shownAt(root: Json | undefined, pointer: string): string {
  const value = fromPointer(pointer).reduce((parent, key) => {
    if (Array.isArray(parent)) return parent[Number(key)];
    return isJsonObject(parent) ? getOwn(parent, key) : undefined;
  }, root);
  const text = value === undefined ? "absent" : stringifyJson(value);
  return text.length > 120 ? `${text.slice(0, 120).toWellFormed()}…` : text;
}
