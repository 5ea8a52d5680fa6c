import { randomUUID } from "node:crypto";
import { request as forward } from "node:http";
import { InvalidGrantError, InvalidScopeError } from "@modelcontextprotocol/sdk/server/auth/errors.js";
import { createMcpExpressApp } from "@modelcontextprotocol/sdk/server/express.js";
import { mcpAuthRouter } from "@modelcontextprotocol/sdk/server/auth/router.js";
import { startUpstream } from "@/lib/testing/mcp";
import { listen } from "@/lib/testing/mcp/listen";

/**
 * An MCP server behind the official SDK's authorization router, where everyone consents at once. Like the Python SDK,
 * it allows a client only the scopes that it registered. `needs` names the scope that each tool demands.
 */
export async function startSdkAuthority(scopesSupported: string[], needs: Record<string, string> = {}) {
  const clients = new Map();
  const codes = new Map();
  const tokens = new Map();
  const state = {
    /** What is granted of the scopes that were asked for. */
    grant: (asked: string[]) => asked,
    /** Whether a request for a tool is refused for want of its scope. */
    lacks: (held: string[], params) => needs[params.name]?.split(" ").some((scope) => !held.includes(scope)),
    registers: true,
    registered: [],
    /** As they were sent. The router drops the members that it does not know. */
    registrations: [],
    revoked: [],
  };
  function issue(client, scopes) {
    const [access_token, refresh_token] = [randomUUID(), randomUUID()];
    for (const token of [access_token, refresh_token]) tokens.set(token, { client: client.client_id, scopes });
    return { access_token, refresh_token, token_type: "bearer", expires_in: 3600, scope: scopes.join(" ") };
  }
  function redeem(from, key, client) {
    const found = from.get(key);
    if (found?.client !== client.client_id) throw new InvalidGrantError("Unknown");
    return found;
  }
  const provider = {
    clientsStore: {
      getClient: (id) => clients.get(id),
      registerClient(client) {
        if (!state.registers) throw new Error("Closed");
        state.registered.push(client);
        clients.set(client.client_id, client);
        return client;
      },
    },
    async authorize(client, { scopes, codeChallenge, redirectUri, state: sent }, response) {
      if (scopes.some((scope) => !client.scope?.split(" ").includes(scope)))
        throw new InvalidScopeError("Unregistered");
      const code = randomUUID();
      codes.set(code, { client: client.client_id, scopes: state.grant(scopes), codeChallenge });
      response.redirect(`${redirectUri}?${new URLSearchParams({ code, state: sent })}`);
    },
    challengeForAuthorizationCode: async (client, code) => redeem(codes, code, client).codeChallenge,
    exchangeAuthorizationCode: async (client, code) => issue(client, redeem(codes, code, client).scopes),
    exchangeRefreshToken: async (client, token) => issue(client, redeem(tokens, token, client).scopes),
    revokeToken: async (client, { token }) => void state.revoked.push([client.client_id, token]),
    verifyAccessToken: () => Promise.reject(new Error("The route below checks tokens itself")),
  };

  const names = ["read", ...Object.keys(needs)];
  const inner = await startUpstream({
    generation: "both",
    tools: Object.fromEntries(names.map((name) => [name, () => "ran"])),
  });
  const app = createMcpExpressApp();
  const http = await listen(app);
  const url = `${http.origin}/mcp`;
  const unlimited = { rateLimit: false as const };
  app.post("/register", ({ body }, _response, next) => {
    state.registrations.push(body);
    next();
  });
  app.use(
    mcpAuthRouter({
      provider,
      scopesSupported,
      issuerUrl: new URL(http.origin),
      resourceServerUrl: new URL(url),
      clientRegistrationOptions: unlimited,
      tokenOptions: unlimited,
    }),
  );
  app.use("/mcp", ({ method, headers: { "content-length": _length, ...headers }, body }, response) => {
    const held = tokens.get(headers.authorization?.slice("Bearer ".length));
    if (!held) return response.status(401).set("www-authenticate", 'Bearer error="invalid_token"').end();
    if (body?.method === "tools/call" && state.lacks(held.scopes, body.params)) {
      const challenge = `Bearer error="insufficient_scope", scope="${needs[body.params.name]}"`;
      const error = { code: -32600, message: "Forbidden" };
      return response.status(403).set("www-authenticate", challenge).json({ jsonrpc: "2.0", id: body.id, error });
    }
    forward(inner.url, { method, headers }, (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers)))
      .on("error", () => response.destroy())
      .end(body && JSON.stringify(body));
  });

  return {
    url,
    state,
    clients,
    tokens,
    calls: inner.calls,
    offer: inner.offer,
    /** The URL that a browser is sent back to. */
    async consent(link: string) {
      const response = await fetch(link, { redirect: "manual" });
      if (response.status !== 302) throw new Error(`The provider answered ${await response.text()}`);
      return response.headers.get("location");
    },
    close: () => Promise.all([http.stop(), inner.close()]),
  };
}
