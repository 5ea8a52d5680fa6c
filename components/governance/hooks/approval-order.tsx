import { useList } from "@/components/kit/data/queries";
import { useFormStatus } from "@/components/kit/form/form-state";
import { Notice } from "@/components/kit/ui/notice";
import { HOOKS, hooksAfterApproval, toHook, type HookView } from "./hook-values";

const MAX_NAMED = 5;

/** Warns when a reviewer could be asked about a call that a later hook then denies. */
export function ApprovalOrder() {
  const { values } = useFormStatus();
  const names = hooksAfterApproval(toHook(values), useList<HookView>(HOOKS.path).data ?? []);
  if (names.length === 0) return null;
  const rest = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "";
  return (
    <Notice tone="warning" title="It is not last in order">
      A reviewer may approve a call that a later hook then denies: {names.slice(0, MAX_NAMED).join(", ")}
      {rest}.
    </Notice>
  );
}
