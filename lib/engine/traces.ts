import type { HookStatus, HookTrace } from "@/lib/contracts/audit";
import { messageOf } from "@/lib/contracts/errors";
import { fromPointer, toPointer } from "./compare";
import { scrubValues } from "./scrub";
import type { Step } from "./step";
import type { Refusal } from "./index";

export const MAX_CHANGED = 50;
const MAX_REASON_LENGTH = 1000;
const MAX_POINTER_LENGTH = 300;

export interface Failure {
  readonly action: "fail";
  readonly status: "ERROR" | "TIMEOUT" | "FILTER_ERROR";
  readonly reason: string;
}

export function failureOf(error: unknown, status: Failure["status"] = "ERROR"): Failure {
  return { action: "fail", status, reason: messageOf(error) };
}

export function traceOf({ hook, shadow }: Step, status: HookStatus, reason: string, started: number): HookTrace {
  const duration_ms = Math.round((performance.now() - started) * 1000) / 1000;
  return { name: hook.name, event: hook.event, status, shadow, reason, changed: [], duration_ms };
}

/** A failure mode is about reaching the extension. A filter that fails on a crafted input must not open the way. */
export function failsOpen(step: Step, failure: Failure): boolean {
  return step.failsOpen && failure.status !== "FILTER_ERROR";
}

/** What a function threw or an extension answered goes to the audit only: it may quote the withheld output. */
export function refusalOfFailure({ hook }: Step, { status, reason }: Failure): Refusal {
  if (status === "TIMEOUT") return { kind: "timed_out", reason: `The hook "${hook.name}" timed out`, hook: hook.name };
  const subject = status === "FILTER_ERROR" ? `The filter of the hook "${hook.name}"` : `The hook "${hook.name}"`;
  const cause = hook.pattern || status === "FILTER_ERROR" ? `: ${reason}` : "";
  return { kind: "denied", reason: `${subject} failed${cause}`, hook: hook.name };
}

function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).toWellFormed()}…`;
}

/** Scrubbed first, so that the cut cannot leave half of a value. */
export function safeReason(reason: string, sensitive: readonly string[]): string {
  return shorten(scrubValues(reason, sensitive), MAX_REASON_LENGTH);
}

/** Bounds a trace, and takes the sensitive values out of its reason and its paths. */
export function safeTrace(trace: HookTrace, sensitive: readonly string[]): HookTrace {
  if (trace.reason === "" && trace.changed.length === 0) return trace;
  const scrubKey = (key: string) => (/^\d{1,4}$/.test(key) ? key : scrubValues(key, sensitive));
  const changed = trace.changed
    .slice(0, MAX_CHANGED)
    .map((pointer) => (sensitive.length > 0 ? toPointer(fromPointer(pointer).map(scrubKey)) : pointer))
    .map((pointer) => shorten(pointer, MAX_POINTER_LENGTH));
  return { ...trace, reason: safeReason(trace.reason, sensitive), changed: [...new Set(changed)] };
}
