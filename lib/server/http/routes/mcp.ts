import { errorReply } from "@/lib/server/http/errors";
import { refuseForeignBrowser } from "@/lib/server/http/origin";
import { Reply, route } from "@/lib/server/http/route";
import { callerOf } from "@/lib/identity/principal";

const SUMMARIES = {
  POST: "Send an MCP message",
  GET: "Listen for MCP notifications",
  DELETE: "End an MCP session",
} as const;

export const mcpRoutes = (["POST", "GET", "DELETE"] as const).map((method) =>
  route({
    method,
    path: "/api/mcp",
    summary: SUMMARIES[method],
    access: "agent",
    busy: true,
    errorReply: (error, runtime) => errorReply(error, runtime.clientAuth.challenge),
    async handle({ runtime, request, principal }) {
      refuseForeignBrowser(request, runtime.settings);
      const { user, project } = callerOf(runtime.config.current, principal.user, principal.project);
      const origin = { user, project, door: "mcp", keyId: principal.keyId, requestId: request.id } as const;
      return new Reply(await runtime.mcp.handle(request, origin));
    },
  }),
);
