import type { Call } from "@/lib/engine";
import { Restoration } from "@/lib/engine/tokens/restoration";
import type { Ledger } from "@/lib/gateway/call/ledger";
import type { CallHooks } from "@/lib/gateway/call/tokens";
import { valuesOf } from "@/lib/gateway/call/tokens/held-tokens";
import type { Asking } from "./question-record";

/**
 * Takes up the values that the other gateway was given before this call, so that its result and its record are masked.
 * It may repeat the inputs in either form. Gives the call with the values, as hooks judge it.
 */
export async function resumeHandover({ view, tokens }: Asking, hooks: CallHooks, ledger: Ledger, call: Call) {
  const handed = view.policy.masking(call.project).tokenizes ? await tokens.handovers.find(call) : [];
  if (handed.length === 0) return call;
  const values = valuesOf(await tokens.values.find(call.user.id, handed), handed);
  hooks.maskAgain(values);
  const restoration = new Restoration(values);
  ledger.noteJudgedOnValues(restoration.conceal(call).input);
  ledger.noteRestored(values);
  return { ...call, input: restoration.reveal(call).input };
}
