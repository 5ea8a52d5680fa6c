import type { ApprovalListQuery, Decision } from "@/lib/contracts/hooks/approvals";
import type { Hook } from "@/lib/contracts/hooks";
import type { Audited } from "@/lib/audit";
import type { TokenStore } from "@/lib/hooks/tokens";
import type { AdminPrincipal } from "@/lib/identity/principal";
import type { Transaction } from "@/lib/platform/database";
import { repeat } from "@/lib/platform/repeat";
import { decide } from "./decide";
import { Gate } from "./gate";
import {
  countPending,
  findApproval,
  findWithCalls,
  listApprovals,
  type ApprovalListener,
  type ApprovalParts,
} from "./records";
import { revealTokens } from "./reveal";
import { cancelForRun, requestForRun, type RunRequest } from "./run-requests";
import { expireLapsed, forgetClosed } from "./upkeep";

export type Approvals = Awaited<ReturnType<typeof startApprovals>>;

export async function startApprovals(base: Audited & { tokens: TokenStore }) {
  const parts: ApprovalParts = { ...base, listeners: { requested: [], decided: [] } };
  const gate = new Gate(parts);
  const upkeep = base.serving
    ? [
        repeat("expiring approvals", 1000, () => expireLapsed(parts)),
        repeat("deleting old approvals", 60_000, () => forgetClosed(parts)),
      ]
    : [];

  return {
    handlerFor: (hook: Hook) => gate.handlerFor(hook),
    /** How many calls wait on this replica. */
    held: () => gate.held,
    releaseHeld: () => gate.release(),
    find: (id: string, transaction?: Transaction) => findApproval(parts, id, transaction),
    findWithCalls: (id: string) => findWithCalls(parts, id),
    list: (query: ApprovalListQuery) => listApprovals(parts, query),
    countPending: () => countPending(parts),
    decide: (id: string, decision: Decision, reviewer: AdminPrincipal, address: string) =>
      decide(parts, id, decision, reviewer, address),
    revealTokens: (id: string, reviewer: AdminPrincipal, address: string) =>
      revealTokens({ ...parts, tokens: base.tokens }, id, reviewer, address),
    requestForRun: (request: RunRequest) => requestForRun(parts, request),
    cancelForRun,
    onRequested: (listener: ApprovalListener) => void parts.listeners.requested.push(listener),
    /** Also told when a request expires undecided. */
    onDecided: (listener: ApprovalListener) => void parts.listeners.decided.push(listener),
    close: () => Promise.all([gate.release(), ...upkeep.map((task) => task.stop())]),
  };
}
