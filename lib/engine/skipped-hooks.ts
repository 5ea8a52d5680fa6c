import { HOOK_EVENTS, type HookEvent, type HookTrace } from "@/lib/contracts/audit";
import { byRunningOrder, type Hook } from "@/lib/contracts/hooks";

const inRunningOrder = (a: Hook, b: Hook) =>
  HOOK_EVENTS.indexOf(a.event) - HOOK_EVENTS.indexOf(b.event) || byRunningOrder(a, b);

function refused({ status, shadow, failed_open }: HookTrace): boolean {
  return status !== "ALLOWED" && status !== "MUTATED" && !shadow && !failed_open;
}

/** Why each hook that left no trace did not run. `lastEvent` is how far the call got, if no hook stopped it. */
export function skippedHooks(
  hooks: Iterable<Hook>,
  project: string,
  traces: readonly HookTrace[],
  lastEvent: HookEvent = "post_tool_use",
): { name: string; reason: string }[] {
  const ordered = [...hooks].sort(inRunningOrder);
  const ran = new Set(traces.map(({ name }) => name));
  const refuser = ordered.find(({ name }) => name === traces.find(refused)?.name);

  const reasonFor = (hook: Hook) => {
    if (!hook.enabled) return "It is switched off";
    if (hook.project !== null && hook.project !== project) return `It belongs to the project "${hook.project}"`;
    if (refuser && inRunningOrder(refuser, hook) < 0) return `"${refuser.name}" had already refused the call`;
    if (HOOK_EVENTS.indexOf(hook.event) > HOOK_EVENTS.indexOf(lastEvent)) return "The call did not get that far";
    return "Its filter did not match";
  };
  return ordered.filter(({ name }) => !ran.has(name)).map((hook) => ({ name: hook.name, reason: reasonFor(hook) }));
}
