import { jsonObjectSchema } from "@/lib/contracts";
import {
  authorizationSchema,
  authorizeRequestSchema,
  authStatusQuerySchema,
  executeRequestSchema,
  executionSchema,
  toolListQuerySchema,
  toolPageSchema,
  toolQuerySchema,
} from "@/lib/contracts/doors/rest";
import { Reply, route } from "@/lib/server/http/route";
import { authorizationStatus, authorizeTool } from "@/lib/doors/rest/authorize";
import { restErrorReply } from "@/lib/doors/rest/errors";
import { getTool, listTools } from "@/lib/doors/rest/tools";

const forServices = { access: "service", errorReply: restErrorReply } as const;

const catalogRoutes = (path: "/api/v1/tools" | "/api/v1/formatted_tools", form: string) => [
  route({
    ...forServices,
    method: "GET",
    path,
    summary: `List the tools that a user may call${form}`,
    query: toolListQuerySchema,
    response: toolPageSchema,
    handle: ({ runtime, principal, query }) => listTools(runtime, principal, query),
  }),
  route({
    ...forServices,
    method: "GET",
    path: `${path}/{name}` as "/api/v1/tools/{name}",
    summary: `Get a tool${form}`,
    query: toolQuerySchema,
    response: jsonObjectSchema,
    handle: ({ runtime, principal, params, query }) => getTool(runtime, principal, params.name, query),
  }),
];

export const restToolRoutes = [
  ...catalogRoutes("/api/v1/tools", ""),
  ...catalogRoutes("/api/v1/formatted_tools", ", in the format of a model's API"),
  route({
    ...forServices,
    method: "POST",
    path: "/api/v1/tools/execute",
    summary: "Call a tool for a user. With an Idempotency-Key, it runs at most once",
    busy: true,
    body: executeRequestSchema,
    response: executionSchema,
    async handle({ runtime, principal, body, request }) {
      const execution = await runtime.restTools.execute(principal, body, request);
      return new Reply({ status: 200, headers: { "content-type": "application/json" }, body: execution });
    },
  }),
  route({
    ...forServices,
    method: "POST",
    path: "/api/v1/tools/authorize",
    summary: "Get the link by which a user lets a tool use their account",
    body: authorizeRequestSchema,
    response: authorizationSchema,
    handle: ({ runtime, principal, body }) => authorizeTool(runtime, principal, body),
  }),
  route({
    ...forServices,
    method: "GET",
    path: "/api/v1/auth/status",
    summary: "Wait for a user's consent",
    query: authStatusQuerySchema,
    response: authorizationSchema,
    handle: ({ runtime, principal, query, request }) => authorizationStatus(runtime, principal, query, request.signal),
  }),
];
