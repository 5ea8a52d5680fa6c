import { isOwnCall, type Approval, type Decision } from "@/lib/contracts/hooks/approvals";
import { GatehouseError } from "@/lib/contracts/errors";
import type { AdminPrincipal } from "@/lib/identity/principal";
import { storableText, type Transaction } from "@/lib/platform/database";
import { validate as isUuid } from "uuid";
import { announce, expiryAfter, statusOf, type ApprovalParts, type Row } from "./records";

export function decide(
  parts: ApprovalParts,
  id: string,
  { decision, reason }: Decision,
  reviewer: AdminPrincipal,
): Promise<Approval> {
  return parts.database.prisma.$transaction(async (transaction) => {
    const row = await lockedRow(transaction, id);
    const status = statusOf(row);
    if (status !== "pending") {
      const outcome = status === "expired" ? "has expired" : `was already ${status}`;
      const by = row.decidedBy && status !== "expired" ? ` by ${row.decidedBy}` : "";
      throw new GatehouseError("conflict", `This request ${outcome}${by}`);
    }
    if (decision === "approve" && isOwnCall({ user: row.userId, initiators: row.initiators }, reviewer.user)) {
      throw new GatehouseError("forbidden", "Nobody approves their own call: ask another reviewer");
    }

    const data = {
      status: decision === "approve" ? "approved" : "rejected",
      decidedBy: reviewer.actor,
      decidedAt: new Date(),
      reason: reason ? storableText(reason) : null,
      // A decision made at the last moment must still leave the agent time to come back.
      expiresAt: expiryAfter(row.lifetimeS),
    };
    return announce(parts, "decided", await transaction.approval.update({ where: { id }, data }), transaction);
  });
}

async function lockedRow(transaction: Transaction, id: string): Promise<Row> {
  if (isUuid(id)) {
    await transaction.$executeRaw`SELECT FROM approvals WHERE id = ${id}::uuid FOR UPDATE`;
    const row = await transaction.approval.findUnique({ where: { id } });
    if (row) return row;
  }
  throw new GatehouseError("not_found", "There is no such approval");
}
