import type { Audited } from "@/lib/audit";
import { validate as isUuid } from "uuid";
import {
  APPROVALS_PAGE,
  type Approval,
  type ApprovalDetail,
  type ApprovalListQuery,
  type ApprovalStatus,
} from "@/lib/contracts/hooks/approvals";
import type { Page } from "@/lib/contracts";
import { parseJson, type JsonObject } from "@/lib/contracts/json";
import { LIMITS } from "@/lib/contracts/limits";
import type { Classification } from "@/lib/contracts/gateway/tools";
import { tokensInCall } from "@/lib/engine/tokens/marks";
import type { Platform } from "@/lib/platform";
import type { Transaction } from "@/lib/platform/database";
import type { Approval as Row, Prisma } from "@/lib/platform/generated/client";
import { newestFirst, timePage } from "@/lib/platform/keyset";

export type { Row };

/** Runs in the transaction of the change that it is told of. A throw undoes the change. */
export type ApprovalListener = (approval: Approval, transaction: Transaction) => Promise<void>;

export interface ApprovalParts extends Audited {
  readonly listeners: Record<"requested" | "decided", ApprovalListener[]>;
}

/** Carries the id of an approval that is no longer pending. */
export const DECIDED_TOPIC = "approval";

export const inputContext = (id: string) => `approval ${id}`;

export const expiryAfter = (lifetimeS: number) => new Date(Date.now() + lifetimeS * 1000);

/** An approved call that has not been made yet. */
export const UNUSED = { status: "approved", usedBy: null, runId: null } satisfies Prisma.ApprovalWhereInput;

export const lapsed = (): Prisma.ApprovalWhereInput => ({
  expiresAt: { lte: new Date() },
  OR: [{ status: "pending" }, UNUSED],
});

/** Expiry takes effect at once, whether or not the row has been marked. */
export function statusOf({ status, usedBy, runId, expiresAt }: Omit<Row, "input">): ApprovalStatus {
  const canLapse = status === "pending" || (status === "approved" && usedBy === null && runId === null);
  return canLapse && expiresAt.getTime() <= Date.now() ? "expired" : (status as ApprovalStatus);
}

function toApproval({ cipher, settings }: Platform, row: Row): Approval {
  return {
    id: row.id,
    time: row.time.toISOString(),
    kind: row.runId === null ? "call" : "run",
    status: statusOf(row),
    expires_at: row.expiresAt.toISOString(),
    url: `${settings.baseUrl}${APPROVALS_PAGE}?open=${row.id}`,
    user: row.userId,
    initiators: row.initiators,
    key_makers: row.keyMakers,
    project: row.project,
    tool: row.tool,
    classification: row.classification as Classification | null,
    hook: row.hook,
    input: row.input === null ? null : (parseJson(cipher.decrypt(row.input, inputContext(row.id))) as JsonObject),
    call_id: row.callId,
    used_by: row.usedBy,
    automation: row.automation,
    run_id: row.runId,
    step_id: row.stepId,
    message: row.message,
    decided_by: row.decidedBy,
    decided_at: row.decidedAt?.toISOString() ?? null,
    reason: row.reason,
  };
}

export async function announce(
  parts: ApprovalParts,
  event: keyof ApprovalParts["listeners"],
  row: Row,
  transaction: Transaction,
): Promise<Approval> {
  const approval = toApproval(parts, row);
  for (const listener of parts.listeners[event]) await listener(approval, transaction);
  if (event === "decided") await parts.notifications.publish(DECIDED_TOPIC, row.id, transaction);
  return approval;
}

/** Makes requests under the same name take turns, on every replica, until the transaction ends. */
export async function takeTurn(transaction: Transaction, name: string): Promise<void> {
  await transaction.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`approvals ${name}`}, 0))`;
}

export async function findApproval(
  parts: Platform,
  id: string,
  transaction?: Transaction,
): Promise<Approval | undefined> {
  const row = isUuid(id) ? await (transaction ?? parts.database.prisma).approval.findUnique({ where: { id } }) : null;
  return row ? toApproval(parts, row) : undefined;
}

export async function findWithCalls(parts: Platform, id: string): Promise<ApprovalDetail | undefined> {
  const approval = await findApproval(parts, id);
  if (!approval) return undefined;
  const calls = await parts.database.prisma.toolCall.findMany({
    where: { id: { in: [approval.call_id ?? "", approval.used_by ?? ""].filter(isUuid) } },
    select: { id: true, runId: true },
    orderBy: { time: "asc" },
  });
  const holds_tokens = approval.input !== null && tokensInCall({ input: approval.input }, true).length > 0;
  return { ...approval, holds_tokens, calls: calls.map((call) => ({ id: call.id, run_id: call.runId })) };
}

export function countPending({ database }: Platform): Promise<number> {
  return database.prisma.approval.count({ where: { status: "pending", expiresAt: { gt: new Date() } } });
}

export async function listApprovals(parts: Platform, query: ApprovalListQuery): Promise<Page<Approval>> {
  const { approval } = parts.database.prisma;
  const { status, user, run } = query;
  const page = newestFirst(query);
  const byStatus = status === "expired" ? { OR: [{ status }, lapsed()] } : status ? { status, NOT: lapsed() } : {};
  const rows = await approval.findMany({
    ...page,
    where: { AND: [page.where, byStatus, { userId: user, runId: run }] },
    omit: { input: true },
  });

  const small = rows.filter((row) => row.inputBytes <= LIMITS.auditPayloadBytes).map((row) => row.id);
  const kept = await approval.findMany({ where: { id: { in: small } }, select: { id: true, input: true } });
  const inputs = new Map(kept.map(({ id, input }) => [id, input]));
  const found = rows.map((row) => toApproval(parts, { ...row, input: inputs.get(row.id) ?? null }));
  return timePage(found, query.limit);
}
