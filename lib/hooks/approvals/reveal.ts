import { GatehouseError } from "@/lib/contracts/errors";
import { stakeIn, type RevealedTokens } from "@/lib/contracts/hooks/approvals";
import { tokensInCall } from "@/lib/engine/tokens/marks";
import type { TokenStore } from "@/lib/hooks/tokens";
import { holdersOf, withMakers } from "@/lib/identity/holders";
import type { AdminPrincipal } from "@/lib/identity/principal";
import { findApproval, type ApprovalParts } from "./records";

/** An event is kept for good, so it lists no more than these. */
const MAX_LISTED = 100;

/** What the tokens of a pending request stand for. Only someone who could approve it may look, and the look is recorded. */
export async function revealTokens(
  parts: ApprovalParts & { tokens: TokenStore },
  id: string,
  reviewer: AdminPrincipal,
  address: string,
): Promise<RevealedTokens> {
  const approval = await findApproval(parts, id);
  if (!approval) throw new GatehouseError("not_found", "There is no such approval");
  const { settings } = parts.config.current;
  if (settings.approvals_require_sign_in && reviewer.sessionId === undefined) {
    throw new GatehouseError("forbidden", "A key may not see values while approvals_require_sign_in is on: sign in");
  }
  if (holdersOf(reviewer).some((holder) => stakeIn(approval, holder, settings))) {
    throw new GatehouseError("forbidden", "Nobody sees the values in their own call: ask another reviewer");
  }
  if (approval.status !== "pending") {
    throw new GatehouseError("conflict", "Values are shown only while the request waits for a decision");
  }

  const { user, tool, input } = approval;
  const held = input ? tokensInCall({ input }, true) : [];
  if (user === null || held.length === 0) return { items: [] };
  const known = await parts.tokens.values.find(user, held);
  const items = [...new Set([...held, ...known.keys()])].map((token) => ({
    token,
    value: known.get(token)?.kept?.value ?? null,
  }));
  const shown = items.flatMap(({ token, value }) => (value === null ? [] : token));
  const detail = { approval_id: id, user, tool, count: shown.length, tokens: shown.slice(0, MAX_LISTED) };
  const actor = withMakers(reviewer);
  await parts.audit.events.record({ type: "tokens_revealed", actor, makers: reviewer.makers, address, detail });
  return { items };
}
