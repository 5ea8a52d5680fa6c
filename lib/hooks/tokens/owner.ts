import type { Saved } from "@/lib/config/section-rules";
import type { User } from "@/lib/contracts/identity/people";
import { sha256 } from "@/lib/platform/crypto";

/** Of one length whatever the text, and so fit for a key. */
export const shortHash = (text: string) => sha256(text).slice(0, 22);

/** Whoever has the id next must not be able to use what a deleted user was given. */
export async function forgetTokensOfDeletedUser({ transaction, before, after }: Saved<User>): Promise<void> {
  if (before && !after) await transaction.tokenValue.deleteMany({ where: { owner: shortHash(before.id) } });
}
