import type { Saved } from "@/lib/config/section-rules";
import type { User } from "@/lib/contracts/identity/people";

/** What a deleted user asked for lapses, decided or not, so that none of it serves whoever has the id next. */
export async function endRequestsOfDeletedUser({ transaction, before, after }: Saved<User>): Promise<void> {
  if (!before || after) return;
  const now = new Date();
  const calls = { userId: before.id, usedBy: null };
  const runs = { runId: { not: null }, status: "pending", initiators: { has: before.id } };
  await transaction.approval.updateMany({
    where: { expiresAt: { gt: now }, OR: [calls, runs] },
    data: { expiresAt: now },
  });
}
