import type { Snapshot } from "@/lib/config/snapshot";
import type { HookTrace } from "@/lib/contracts/audit";
import { byRunningOrder, type Hook } from "@/lib/contracts/hooks";
import { refusingTrace } from "@/lib/proof/traces";
import type { RecordedCall } from "./recorded-calls";

const tracesOf = (call: RecordedCall) => JSON.parse(call.hooks) as HookTrace[];

export const refuserOf = (call: RecordedCall) =>
  call.outcome === "DENIED" ? refusingTrace(tracesOf(call)) : undefined;

function hadResult(call: RecordedCall): boolean {
  if (call.output_state !== "omitted") return true;
  if (call.door !== "hook_server" && (call.outcome === "ALLOWED" || call.outcome === "MUTATED")) return true;
  if (call.outcome === "FAILED" && call.reason === "The tool answered with an error") return true;
  return tracesOf(call).some(({ event }) => event === "post_tool_use");
}

/** Whether it was denied only after its tool ran. The records of 0.2.0 have no `ran`. */
export const wasWithheld = (call: RecordedCall) => call.outcome === "DENIED" && (call.ran ?? hadResult(call));

/** Whether the record is of something that hooks of this event see. */
export function hasEvent(call: RecordedCall, { event }: Hook): boolean {
  if (event === "post_tool_use") return hadResult(call);
  // Another gateway asks before and after its call, and each question has a record.
  if (call.door === "hook_server" && hadResult(call)) return false;
  return event === "pre_tool_use" || call.method === "tools/call";
}

/** Whether the call was refused before a pre hook in this place of the chain would have run. */
export function wasRefusedEarlier(call: RecordedCall, hook: Hook, snapshot: Snapshot): boolean {
  const refuser = refuserOf(call);
  const stillThere = refuser && snapshot.hooks.get(refuser.name);
  if (!stillThere?.enabled || stillThere.mode === "shadow" || stillThere.name === hook.name) return false;
  return stillThere.event === "access" || (stillThere.event === hook.event && byRunningOrder(stillThere, hook) < 0);
}
