import {
  approvalDetailSchema,
  approvalListQuerySchema,
  approvalSchema,
  decisionSchema,
  pendingCountSchema,
  revealedTokensSchema,
} from "@/lib/contracts/hooks/approvals";
import { pageSchema } from "@/lib/contracts";
import { GatehouseError } from "@/lib/contracts/errors";
import { route } from "@/lib/server/http/route";

export const approvalRoutes = [
  route({
    method: "GET",
    path: "/api/v1/approvals",
    summary: "List requests for approval",
    access: "read",
    query: approvalListQuerySchema,
    response: pageSchema(approvalSchema),
    handle: ({ runtime, query }) => runtime.approvals.list(query),
  }),
  route({
    method: "GET",
    path: "/api/v1/approvals/count",
    summary: "Count the pending requests",
    access: "read",
    response: pendingCountSchema,
    handle: async ({ runtime }) => ({ pending: await runtime.approvals.countPending() }),
  }),
  route({
    method: "GET",
    path: "/api/v1/approvals/{id}",
    summary: "Get a request for approval, with its whole input",
    access: "read",
    response: approvalDetailSchema,
    async handle({ runtime, params }) {
      const approval = await runtime.approvals.findWithCalls(params.id);
      if (!approval) throw new GatehouseError("not_found", "There is no such approval");
      return approval;
    },
  }),
  route({
    method: "POST",
    path: "/api/v1/approvals/{id}",
    summary: "Approve or reject a pending request",
    access: "decide",
    body: decisionSchema,
    response: approvalSchema,
    handle: ({ runtime, params, body, principal, request }) =>
      runtime.approvals.decide(params.id, body, principal, request.address),
  }),
  route({
    method: "POST",
    path: "/api/v1/approvals/{id}/reveal",
    summary: "Show what the tokens of a pending request stand for. It is recorded as a security event",
    access: "decide",
    response: revealedTokensSchema,
    handle: ({ runtime, params, principal, request }) =>
      runtime.approvals.revealTokens(params.id, principal, request.address),
  }),
];
