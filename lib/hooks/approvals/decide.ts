import { stakeIn, type Approval, type Decision } from "@/lib/contracts/hooks/approvals";
import type { Settings } from "@/lib/contracts/config/settings";
import { GatehouseError } from "@/lib/contracts/errors";
import { holdersOf, withMakers } from "@/lib/identity/holders";
import type { AdminPrincipal } from "@/lib/identity/principal";
import { storableText, type Transaction } from "@/lib/platform/database";
import { validate as isUuid } from "uuid";
import { announce, expiryAfter, statusOf, type ApprovalParts, type Row } from "./records";

export async function decide(
  parts: ApprovalParts,
  id: string,
  { decision, reason }: Decision,
  reviewer: AdminPrincipal,
  address: string,
): Promise<Approval> {
  const { settings } = parts.config.current;
  if (settings.approvals_require_sign_in && reviewer.sessionId === undefined) {
    throw new GatehouseError("forbidden", "A key may not decide while approvals_require_sign_in is on: sign in");
  }
  return parts.database.prisma.$transaction(async (transaction) => {
    const row = await lockedRow(transaction, id);
    const status = statusOf(row);
    if (status !== "pending") {
      const outcome = status === "expired" ? "has expired" : `was already ${status}`;
      const by = row.decidedBy && status !== "expired" ? ` by ${row.decidedBy}` : "";
      throw new GatehouseError("conflict", `This request ${outcome}${by}`);
    }
    if (decision === "approve") refuseOwnCall(row, reviewer, settings);

    const data = {
      status: decision === "approve" ? "approved" : "rejected",
      decidedBy: withMakers(reviewer),
      decidedAt: new Date(),
      reason: reason ? storableText(reason) : null,
      // A decision made at the last moment must still leave the agent time to come back.
      expiresAt: expiryAfter(row.lifetimeS),
    };
    const detail = {
      decision,
      ...(row.runId === null
        ? { tool: row.tool, user: row.userId, project: row.project, call_id: row.callId }
        : { automation: row.automation, run_id: row.runId, step_id: row.stepId }),
      approval_id: id,
      reason: data.reason,
      signed_in: reviewer.sessionId !== undefined,
      key_id: reviewer.keyId ?? null,
      makers: [...(reviewer.makers ?? [])],
    };
    await parts.audit.events.record(
      { type: "approval_decided", actor: data.decidedBy, makers: reviewer.makers, address, detail },
      transaction,
    );
    return announce(parts, "decided", await transaction.approval.update({ where: { id }, data }), transaction);
  });
}

function refuseOwnCall(row: Row, reviewer: AdminPrincipal, settings: Settings): void {
  const request = { user: row.userId, initiators: row.initiators, key_makers: row.keyMakers };
  for (const holder of holdersOf(reviewer)) {
    const stake = stakeIn(request, holder, settings);
    if (!stake) continue;
    const sentences = [
      "Nobody approves their own call: ask another reviewer",
      holder !== reviewer.user && `Your key counts as held by ${holder}, who made it`,
      stake === "key_maker" &&
        `It came with a key or a webhook secret that ${holder} made (see key_makers_may_approve)`,
    ];
    throw new GatehouseError("forbidden", sentences.filter(Boolean).join(". "));
  }
}

async function lockedRow(transaction: Transaction, id: string): Promise<Row> {
  if (isUuid(id)) {
    await transaction.$executeRaw`SELECT FROM approvals WHERE id = ${id}::uuid FOR UPDATE`;
    const row = await transaction.approval.findUnique({ where: { id } });
    if (row) return row;
  }
  throw new GatehouseError("not_found", "There is no such approval");
}
