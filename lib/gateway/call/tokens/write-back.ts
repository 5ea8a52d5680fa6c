import type { MaskingRules, Refusal, Sent } from "@/lib/engine";
import { tokensInCall } from "@/lib/engine/tokens/marks";
import type { KnownToken, TokenStore } from "@/lib/hooks/tokens";

/** A call that is about to write to a server. */
export interface Write {
  readonly user: string;
  readonly origin: string;
  /** As the server would get it. */
  readonly sent: Sent;
  readonly known: ReadonlyMap<string, KnownToken> | undefined;
  /** Those in it that came from the agent, and not from a hook. */
  readonly placeholders: readonly string[];
}

const LEAVE_IT = "change only the parts that do not hold it, such as with an edit or an update of single fields";

/** Why a write would put a stand-in where the server has the real value, if it would. */
export async function writeBackRefusal(
  store: TokenStore,
  rules: MaskingRules,
  { user, origin, sent, known, placeholders }: Write,
): Promise<Refusal | undefined> {
  for (const token of known?.size ? tokensInCall(sent, true) : []) {
    const { kept, sources = [] } = known?.get(token) ?? {};
    const source = sources.find((each) => each.origin === origin && rules.deniesWriteBack(each.hook));
    if (!source) continue;
    const cause = kept ? "cannot be restored in this call" : "has expired";
    const advice = `Read the data again and copy its tokens exactly, or ${LEAVE_IT}`;
    return refusal(source.hook, `The token ${token} ${cause}, and would overwrite the real value. ${advice}`);
  }
  if (placeholders.length === 0) return undefined;
  const given = await store.placeholders.find(user, origin, placeholders);
  const found = given.find(({ hook }) => rules.deniesWriteBack(hook));
  const harm = "is a placeholder for a value that was hidden from you, and writing it back would destroy that value";
  return (
    found &&
    refusal(found.hook, `${found.placeholder} ${harm}. Instead, ${LEAVE_IT}, or ask the user to make the change`)
  );
}

const refusal = (hook: string, reason: string): Refusal => ({ kind: "denied", reason: `${reason} (write_back)`, hook });
