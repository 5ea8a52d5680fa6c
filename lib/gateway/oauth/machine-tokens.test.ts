import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { connectClient, startUpstream, textOf } from "@/lib/testing/mcp";
import { CLIENT, startAuthority } from "@/lib/testing/oauth/authority";
import { startProtectedUpstream } from "@/lib/testing/oauth/protected-upstream";
import { startScriptedProvider } from "@/lib/testing/oauth/scripted-provider";
import { startSdkAuthority } from "@/lib/testing/oauth/sdk-authority";

let gatehouse, authority, upstream, scripted, key;
const grant_type = "client_credentials";

beforeAll(async () => {
  [gatehouse, scripted] = await Promise.all([startGatehouse(), startScriptedProvider()]);
  authority = await startAuthority(`${gatehouse.url}/api/v1/oauth/callback`);
  upstream = await startProtectedUpstream(authority);
  await gatehouse.apply({ users: [{ id: "u" }] });
  key = await gatehouse.agentKey("u");
});
afterEach(() => void vi.useRealTimers());
afterAll(() => Promise.all([gatehouse.stop(), upstream.close(), authority.stop(), scripted.stop()]));

const call = async (tool) => textOf((await gatehouse.callTool(key, tool)).result);

async function withScriptedTokens(url, tokens, more = {}) {
  scripted.requests.length = scripted.answers.length = 0;
  scripted.answers.push(...tokens.map((access_token) => ({ body: { access_token } })));
  const oauth2 = { token_request: scripted.oauth2.token_request };
  await gatehouse.apply({
    oauth_providers: [{ id: "own", grant_type, ...CLIENT, oauth2, ...more }],
    servers: [{ name: "app", url, auth: { provider: "own", scopes: ["base"] } }],
  });
}

test("a discovered server is listed and called with Gatehouse's own token, which is renewed once", async () => {
  await gatehouse.apply({ servers: [{ name: "notes", url: upstream.url }] });
  await gatehouse.api("POST", "/servers/notes/discover-auth", { grant_type, ...CLIENT });
  expect(await gatehouse.api("GET", "/servers/notes")).toMatchObject({ status: "healthy", tool_count: 1 });
  const issued = () => authority.issued.filter(Boolean).length;
  expect([await call("notes_whoami"), issued()]).toEqual([CLIENT.client_id, 1]);

  vi.setSystemTime(Date.now() + 2 * 3_600_000);
  const answers = await Promise.all(Array.from({ length: 10 }, () => call("notes_whoami")));
  expect([...new Set(answers), issued()]).toEqual([CLIENT.client_id, 2]);
  expect((await gatehouse.request("POST", "/connections", { server: "notes", user: "u" })).status).toBe(404);

  const service = { key: await gatehouse.createKey({ kind: "service" }) };
  const asked = { tool_name: "notes.whoami", user_id: "customer" };
  expect((await gatehouse.api("POST", "/tools/authorize", asked, service)).status).toBe("completed");
});

test("a wrong secret shows on the server and in its calls", async () => {
  await gatehouse.api("PATCH", "/oauth-providers/notes", { client_secret: "wrong" });
  const problem = expect.stringContaining('gave Gatehouse no token: it answered "invalid_client"');
  expect(await call("notes_whoami")).toEqual(problem);
  await expect
    .poll(() => gatehouse.api("GET", "/servers/notes"))
    .toMatchObject({ status: "unreachable", error: problem });
  const { text } = await gatehouse.request("POST", "/servers/notes/discover-auth", { grant_type });
  expect(text).toContain("Required for client_credentials");
});

test("a refused token is replaced, is never shown, and keeps to the provider's projects", async () => {
  let valid = "token-one";
  const app = await startUpstream({
    tools: { echo: (_input, { http }) => http.req.headers.get("authorization") },
    prompts: { greet: () => "Hello" },
    authorize: ({ authorization }) => authorization === `Bearer ${valid}`,
  });
  await withScriptedTokens(app.url, ["token-one", "token-two"]);
  const client = await connectClient(gatehouse.url, key);
  expect((await client.listPrompts()).prompts).toMatchObject([{ name: "app_greet" }]);
  await client.close();
  valid = "token-two";
  expect(await call("app_echo")).toBe("Bearer [REDACTED]");
  expect(scripted.requests.map(({ form }) => form)).toMatchObject(Array(2).fill({ grant_type, scope: "base" }));

  await gatehouse.apply({ projects: [{ name: "other" }] });
  await gatehouse.api("PATCH", "/oauth-providers/own", { projects: ["other"] });
  expect(await call("app_echo")).toContain("may not be used in the project");
  await app.close();
});

test("a challenge gets one wider token, and no more when that does not help", async () => {
  const app = await startSdkAuthority([], { deploy: "workflow", share: "gist" });
  app.tokens.set("narrow", { scopes: ["base"] }).set("wide", { scopes: ["base", "workflow"] });
  await withScriptedTokens(app.url, ["narrow", "wide", "narrow"]);
  expect([await call("app_deploy"), await call("app_deploy")]).toEqual(["ran", "ran"]);
  expect([await call("app_share"), await call("app_share")]).toEqual(Array(2).fill(expect.stringContaining("refuses")));
  expect(scripted.requests.map(({ form }) => form.scope)).toEqual(["base", "base workflow", "base gist"]);
  expect(app.calls).toHaveLength(2);
  await app.close();
});
