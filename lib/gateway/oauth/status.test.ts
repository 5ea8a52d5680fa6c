import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { paramsOf, returnTo } from "@/lib/testing/oauth/browser";
import { startScriptedProvider } from "@/lib/testing/oauth/scripted-provider";

let gatehouse, scripted, upstream, key, user;
let people = 0;
let isRefusing = false;
const RECONNECT = "tool_authorization_required";

beforeAll(async () => {
  [gatehouse, scripted] = await Promise.all([startGatehouse(), startScriptedProvider()]);
  upstream = await startUpstream({ tools: { run: () => "ran" }, authorize: () => !isRefusing });
  const oauth2 = structuredClone(scripted.oauth2);
  Object.assign(oauth2.token_request, { auth_method: "client_secret_post" });
  await gatehouse.apply({
    oauth_providers: [{ id: "corp", client_id: "id", client_secret: "client-secret", oauth2 }],
    servers: [{ name: "app", url: upstream.url, auth: { provider: "corp", scopes: ["read"] } }],
  });
  key = await gatehouse.createKey({ kind: "service" });
});
afterEach(() => {
  vi.useRealTimers();
  isRefusing = false;
});
afterAll(() => Promise.all([gatehouse.stop(), scripted.stop(), upstream.close()]));

const post = async (action) =>
  (await gatehouse.request("POST", `/tools/${action}`, { tool_name: "app.run", user_id: user }, { key })).body;
const status = async (whose = user) => (await gatehouse.api("GET", `/connections?user=${whose}`)).items[0].status;
const advance = (hours) => vi.setSystemTime(Date.now() + hours * 3_600_000);
const RENEWED = { body: { access_token: "renewed", expires_in: 3600 } };

async function run(...answers) {
  scripted.answers.push(...answers);
  const { output, name } = await post("execute");
  return output?.value ?? output?.error.message ?? name;
}

async function connect(more = {}) {
  user = `user${++people}`;
  const { redirect_uri, state } = paramsOf((await post("authorize")).url);
  scripted.answers.push({ body: { access_token: "first", refresh_token: "rt-1", expires_in: 3600, ...more } });
  await returnTo(gatehouse, `${redirect_uri}?code=the-code&state=${state}`);
  return user;
}

test.each([
  [403, { error: "unauthorized_client", error_description: "refresh_token is invalid" }],
  [401, { error: "unauthorized_client" }],
  [400, { error: "invalid_request" }],
  [401, { error: "invalid_token" }],
  [200, { error: "access_denied" }],
  [200, "error=bad_refresh_token"],
  [400, { error: { code: "invalid_grant" } }],
  [400, { status: "BAD_REFRESH_TOKEN" }],
  [400, { message: "The refresh token has expired." }],
])("a refresh answered %i %j asks the user to connect again", async (code, body) => {
  await connect();
  advance(2);
  expect([await run({ status: code, body }), await status()]).toEqual([RECONNECT, "expired"]);
});

test.each([
  [503, { error: "invalid_grant" }],
  [400, { error: "temporarily_unavailable" }],
  [200, { ok: false, error: "ratelimited" }],
])("a refresh answered %i %j loses nothing", async (code, body) => {
  await connect();
  advance(2);
  for (let tries = 0; tries < 4; tries++) expect(await run({ status: code, body })).toContain("Try again later");
  expect([await status(), await run(RENEWED), await status()]).toEqual(["unavailable", "ran", "active"]);
});

test("refusals that name no cause lead to a link, and the refresh token is still tried", async () => {
  await connect();
  advance(2);
  const page = { status: 403, body: "<html>Invalid token. Blocked by the firewall</html>" };
  const later = expect.stringContaining("Try again later");
  expect([await run(page), await run(page), await run(page)]).toEqual([later, later, RECONNECT]);
  expect([await status(), await run(RENEWED), await status()]).toEqual(["expired", "ran", "active"]);
});

test.each([[{ refresh_token: undefined }], [{ refresh_token_expires_in: 7000 }]])(
  "with %j, a connection shows as expired before any call finds out",
  async (more) => {
    await connect(more);
    expect(await status()).toBe("active");
    advance(2);
    expect(await status()).toBe("expired");
  },
);

test("a refused client makes everyone's connection unavailable until an admin corrects it", async () => {
  const other = await connect();
  await connect();
  advance(2);
  expect(await run({ status: 401, body: { error: "invalid_client" } })).toContain("An admin must correct");
  expect([await status(), await status(other)]).toEqual(["unavailable", "unavailable"]);
  expect((await gatehouse.api("GET", "/oauth-providers/corp")).client_in_use.status).toBe("refused");
  await gatehouse.api("PATCH", "/oauth-providers/corp", { client_secret: "corrected" });
  expect([await status(other), await run(RENEWED), await status()]).toEqual(["active", "ran", "active"]);
});

test("a server that refuses a renewed token shows, and the user can connect again", async () => {
  await connect();
  isRefusing = true;
  expect([await run(RENEWED), await status()]).toEqual([expect.stringContaining("HTTP 401"), "unavailable"]);
  expect((await gatehouse.api("POST", "/connections", { server: "app", user })).url).toContain("/connect/");
  isRefusing = false;
  expect([await run(), await status()]).toEqual(["ran", "active"]);
});

test("a provider that is off, a withheld scope and an added one all show", async () => {
  const partial = await connect({ scope: "other" });
  await connect();
  expect([await status(partial), await status()]).toEqual(["expired", "active"]);
  await gatehouse.api("PATCH", "/oauth-providers/corp", { enabled: false });
  expect(await status()).toBe("unavailable");
  await gatehouse.api("PATCH", "/oauth-providers/corp", { enabled: true });
  await gatehouse.api("PATCH", "/servers/app", { auth: { scopes: ["read", "write"] } });
  expect(await status()).toBe("expired");
});
