import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream, textOf } from "@/lib/testing/mcp";
import { CLIENT, startAuthority } from "@/lib/testing/oauth/authority";
import { consentPathIn, paramsOf, returnTo, signedIn } from "@/lib/testing/oauth/browser";
import { startProtectedUpstream } from "@/lib/testing/oauth/protected-upstream";
import { startScriptedProvider } from "@/lib/testing/oauth/scripted-provider";
import { providerOf } from "./provider";
import { refreshTokens } from "./provider-client";
import { endpointProblem } from "./trust";

let gatehouse, authority, upstream;

beforeAll(async () => {
  gatehouse = await startGatehouse();
  authority = await startAuthority(`${gatehouse.url}/api/v1/oauth/callback`);
  upstream = await startProtectedUpstream(authority);
});
afterAll(() => Promise.all([gatehouse.stop(), upstream.close(), authority.stop()]));

const addServer = (name) => gatehouse.apply({ oauth_providers: [], servers: [{ name, url: upstream.url }] });

test("a server's metadata makes its provider, and an admin's consent brings its tools", async () => {
  await addServer("notes");
  expect(await gatehouse.api("POST", "/servers/notes/discover-auth")).toEqual({
    provider: "notes",
    scopes: ["notes:read"],
  });
  expect(await gatehouse.api("GET", "/servers/notes")).toMatchObject({ status: "healthy", tool_count: 0 });

  const user = "admin@example.org";
  await gatehouse.apply({ users: [{ id: user, role: "super_admin" }] });
  const browser = await signedIn(gatehouse, user);
  const link = await gatehouse.api("POST", "/connections", { server: "notes" }, browser);
  const { url } = await gatehouse.api("GET", consentPathIn(link.url), undefined, browser);
  expect(paramsOf(url)).toMatchObject({ resource: upstream.url, scope: "offline_access notes:read" });
  const done = await returnTo(gatehouse, await authority.consent(url, { account: "ada" }), browser);
  expect(done.headers.get("location")).toBe(`${gatehouse.url}/settings/connections`);
  expect(textOf((await gatehouse.callTool(await gatehouse.agentKey(user), "notes_whoami")).result)).toBe("ada");

  const server = gatehouse.runtime.config.current.servers.get("notes");
  const described = await gatehouse.runtime.broker.credentials.describe({
    origin: { user: { id: user } },
    server,
    auth: server.auth,
  });
  expect(described).toMatchObject([{ oauth2: { at: { sub: "ada", aud: upstream.url } } }]);

  const [accessToken] = authority.issued.slice(-2);
  upstream.offer.tools.added = { handler: () => "new", description: `Listed for ${accessToken}` };
  expect(await gatehouse.api("POST", "/connections", { server: "notes" }, browser)).toEqual({ url: null });
  const catalog = await gatehouse.request("GET", "/catalog");
  expect(catalog.body.items).toHaveLength(2);
  expect(catalog.text).not.toContain(accessToken);
});

test("a service alone can bring such a server into use, with a client registered by hand", async () => {
  await addServer("wiki");
  await gatehouse.api("POST", "/servers/wiki/discover-auth", CLIENT);
  const key = await gatehouse.createKey({ kind: "service" });
  const post = (action) =>
    gatehouse.request("POST", `/tools/${action}`, { tool_name: "wiki.whoami", user_id: "u1" }, { key });
  expect((await post("execute")).status).toBe(403);
  await returnTo(gatehouse, await authority.consent((await post("authorize")).body.url, { account: "bo" }));
  expect((await post("execute")).body.output).toEqual({ value: "bo" });

  onTestFinished(() => void vi.useRealTimers());
  vi.setSystemTime(Date.now() + 3550_000);
  expect((await post("execute")).body.output).toEqual({ value: "bo" });
  await expect.poll(() => authority.refreshes).toHaveLength(1);
  expect((await post("execute")).body.output).toEqual({ value: "bo" });
});

test("members can connect only to servers that they may use", async () => {
  const servers = ["everyone", "granted"].map((access) => ({
    name: access,
    access,
    url: upstream.url,
    auth: { provider: "corp" },
  }));
  await gatehouse.apply({ users: [{ id: "member" }], oauth_providers: [authority.spec("corp")], servers });
  const browser = await signedIn(gatehouse, "member");
  const { items } = await gatehouse.api("GET", "/connections/servers", undefined, browser);
  expect(items).toEqual([{ server: "everyone", provider: "corp", connected: false }]);
  const statusOf = async (body) => (await gatehouse.request("POST", "/connections", body, browser)).status;
  expect([await statusOf({ server: "granted" }), await statusOf({ server: "everyone", user: "other" })]).toEqual([
    404, 403,
  ]);
});

test("an older server is its own authorization server, and one without metadata is told apart", async () => {
  const plain = await startUpstream();
  const servers = [
    { name: "older", url: `${authority.origin}/mcp` },
    { name: "plain", url: plain.url },
  ];
  await gatehouse.apply({ oauth_providers: [], servers });
  expect(await gatehouse.api("POST", "/servers/older/discover-auth")).toEqual({ provider: "older", scopes: [] });
  const { body } = await gatehouse.request("POST", "/servers/plain/discover-auth");
  expect(body.error.message).toContain("publishes no authorization metadata");
  await plain.close();
});

test("metadata for another resource is refused, and nothing is saved", async () => {
  await addServer("odd");
  upstream.metadata.resource = `${authority.origin}/other`;
  const { status, body } = await gatehouse.request("POST", "/servers/odd/discover-auth");
  expect([status, body.error.message]).toEqual([502, expect.stringContaining("another resource")]);
  expect((await gatehouse.api("GET", "/oauth-providers")).items).toEqual([]);
});

test.each([
  ["https://mcp.example.org/mcp", false, "https://auth.example.org/token", undefined],
  ["https://mcp.example.org/mcp", false, "http://auth.example.org/token", "must use https"],
  ["https://mcp.example.org/mcp", false, "https://10.0.0.5/token", "not a public address"],
  ["https://mcp.example.org/mcp", false, "https://localhost/token", "not a public address"],
  ["https://mcp.example.org/mcp", false, "javascript:alert(1)", "not an http"],
  ["http://10.0.0.5/mcp", true, "http://10.0.0.5:9000/token", undefined],
  ["http://10.0.0.5/mcp", true, "https://10.0.0.6/token", "not a public address"],
  ["http://localhost:1/mcp", true, "http://127.0.0.1:2/token", undefined],
])("metadata of %s (private: %s) naming %s: %s", (server_url, private_host, url, problem) => {
  expect(endpointProblem({ server_url, private_host }, url)).toEqual(problem && expect.stringContaining(problem));
});

test("a public server's endpoints are judged again when they are dialled", async () => {
  const scripted = await startScriptedProvider();
  const discovered = { server_url: scripted.origin, private_host: false };
  const provider = providerOf({ id: "p", client_id: "id", oauth2: scripted.oauth2, discovered });
  await expect(refreshTokens(provider, "token")).rejects.toThrow("not a public address");
  expect(scripted.requests).toEqual([]);
  await scripted.stop();
});
