import { request as forward } from "node:http";
import { startUpstream } from "@/lib/testing/mcp";
import { listen } from "@/lib/testing/mcp/listen";
import type { Authority } from "./authority";

/** An MCP server that publishes authorization metadata, and answers nothing without a token made out to it. */
export async function startProtectedUpstream(authority: Authority) {
  const holderOf = (header?: string) => authority.holderOf(header, url);
  const inner = await startUpstream({
    tools: { whoami: (_input, { http }) => holderOf(http.req.headers.get("authorization")) },
  });
  const front = await listen(async (request, response) => {
    const { method, headers } = request;
    if (request.url === "/metadata") return response.end(JSON.stringify(metadata));
    if (!(await holderOf(headers.authorization))) {
      const challenge = `Bearer resource_metadata="${front.origin}/metadata"`;
      return response.writeHead(401, { "www-authenticate": challenge }).end();
    }
    const passed = forward(inner.url, { method, headers }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    request.pipe(passed.on("error", () => response.destroy()));
  });
  const url = `${front.origin}/mcp`;
  const metadata = { resource: url, authorization_servers: [authority.origin], scopes_supported: ["notes:read"] };
  return { url, metadata, offer: inner.offer, close: () => Promise.all([front.stop(), inner.close()]) };
}
