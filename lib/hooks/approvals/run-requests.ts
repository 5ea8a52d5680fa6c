import { normalizeUserId } from "@/lib/contracts";
import { storableText, type Transaction } from "@/lib/platform/database";
import { newId } from "@/lib/platform/ids";
import { announce, expiryAfter, takeTurn, type ApprovalParts } from "./records";

export interface RunRequest {
  readonly runId: string;
  readonly automation: string;
  readonly stepId: string;
  readonly message: string;
  readonly expiresS: number;
  /** Who may not approve it, such as the admin who started the run. */
  readonly initiators?: string[];
  readonly keyMakers?: string[];
}

/** Asking again for the same run and step gives the first request, whatever has become of it. */
export function requestForRun(parts: ApprovalParts, request: RunRequest): Promise<{ id: string }> {
  const { runId, automation, stepId, message, expiresS, initiators = [], keyMakers } = request;
  const subject = `${runId} ${stepId}`;
  return parts.database.prisma.$transaction(async (transaction) => {
    await takeTurn(transaction, subject);
    const known = await transaction.approval.findFirst({ where: { subject }, select: { id: true } });
    if (known) return known;

    const row = await transaction.approval.create({
      data: {
        id: newId(),
        time: new Date(),
        subject,
        status: "pending",
        lifetimeS: expiresS,
        expiresAt: expiryAfter(expiresS),
        initiators: initiators.map((user) => storableText(normalizeUserId(user.trim()))),
        keyMakers,
        automation,
        runId,
        stepId,
        message: storableText(message),
      },
    });
    await announce(parts, "requested", row, transaction);
    return { id: row.id };
  });
}

/** For a run that has ended. No listener is told. */
export async function cancelForRun(runId: string, transaction: Transaction): Promise<void> {
  await transaction.approval.updateMany({ where: { runId, status: "pending" }, data: { status: "cancelled" } });
}
