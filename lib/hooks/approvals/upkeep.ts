import type { Configured } from "@/lib/config";
import { announce, lapsed, type ApprovalParts } from "./records";

const BATCH = 100;
const DAY_MS = 86_400_000;

/** Marks what has lapsed, each in a transaction of its own with those who wait for it. */
export async function expireLapsed(parts: ApprovalParts): Promise<void> {
  const { prisma } = parts.database;
  const due = await prisma.approval.findMany({ where: lapsed(), select: { id: true, status: true }, take: BATCH });
  for (const { id, status } of due) {
    await prisma.$transaction(async (transaction) => {
      const [row] = await transaction.approval.updateManyAndReturn({
        where: { id, status, ...lapsed() },
        data: { status: "expired" },
      });
      if (row && status === "pending") await announce(parts, "decided", row, transaction);
    });
  }
}

/** Applies the audit's settings to requests that can have no more effect. */
export async function forgetClosed({ database: { prisma }, config }: Configured): Promise<void> {
  const { audit_payloads, audit_retention_days } = config.current.settings;
  const closed = { status: { not: "pending" } };
  if (!audit_payloads) {
    await prisma.approval.updateMany({ where: { ...closed, input: { not: null } }, data: { input: null } });
  }
  if (audit_retention_days !== null) {
    const before = new Date(Date.now() - audit_retention_days * DAY_MS);
    await prisma.approval.deleteMany({ where: { ...closed, time: { lt: before }, expiresAt: { lt: new Date() } } });
  }
}
