import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { log } from "@/lib/platform/log";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { paramsOf, returnTo } from "@/lib/testing/oauth/browser";
import { startScriptedProvider } from "@/lib/testing/oauth/scripted-provider";
import { providerOf } from "./provider";

let gatehouse, scripted, upstream, key;
let made = 0;
const refused = new Set<string>();

beforeAll(async () => {
  [gatehouse, scripted] = await Promise.all([startGatehouse(), startScriptedProvider()]);
  upstream = await startUpstream({
    tools: { run: () => "ran", more: () => "ran" },
    authorize: ({ authorization = "" }) => !refused.has(authorization.slice("Bearer ".length)),
  });
  key = await gatehouse.createKey({ kind: "service" });
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});
afterAll(() => Promise.all([gatehouse.stop(), scripted.stop(), upstream.close()]));

async function setUp(spec, scopes, more = scopes) {
  const provider = `provider${++made}`;
  const oauth2 = { ...scripted.oauth2, ...spec.oauth2 };
  await gatehouse.apply({
    oauth_providers: [{ id: provider, client_id: "id", client_secret: "client-secret", ...spec, oauth2 }],
    servers: [
      {
        name: "app",
        url: upstream.url,
        auth: { provider, scopes },
        tools: { more: { auth: { provider, scopes: more } } },
      },
    ],
  });
  scripted.requests.length = scripted.answers.length = 0;
}
const post = (action, tool) =>
  gatehouse.request("POST", `/tools/${action}`, { tool_name: `app.${tool}`, user_id: "u" }, { key });

/** Gives what the provider was asked, and the page that the user ends on. */
async function connect(body, tool = "run") {
  const asked = paramsOf((await post("authorize", tool)).body.url);
  scripted.answers.push(...[body].flat().map((each) => (each.status ? each : { body: each })));
  return { asked, page: await returnTo(gatehouse, `${asked.redirect_uri}?code=the-code&state=${asked.state}`) };
}

/** The token that the server got, or else why it got none. */
async function tokenSent(tool = "run") {
  const { body } = await post("execute", tool);
  return body.success
    ? upstream.calls.at(-1).headers.authorization.slice(7)
    : (body.output?.error.message ?? body.name);
}
const advance = (seconds) => vi.setSystemTime(Date.now() + seconds * 1000);
const RECONNECT = "tool_authorization_required";

test("Google: offline access, scopes added to the earlier ones, and a refresh token that comes only once", async () => {
  const [mail, drive] = ["gmail.send", "drive"].map((name) => `https://www.googleapis.com/auth/${name}`);
  await setUp({ provider_id: "google" }, [mail, "email"], [mail, drive]);
  const scope = `openid https://www.googleapis.com/auth/userinfo.email ${mail}`;
  const { asked } = await connect({ access_token: "google-1", refresh_token: "google-refresh", scope });
  expect(asked).toMatchObject({ access_type: "offline", prompt: "consent", include_granted_scopes: "true" });
  expect(await tokenSent()).toBe("google-1");

  const second = await connect({ access_token: "google-2", scope: `${scope} ${drive}` }, "more");
  expect(second.asked.scope).toBe(`openid email ${drive}`);
  for (const number of [2, 3]) {
    refused.add(`google-${number}`);
    scripted.answers.push({ body: { access_token: `google-${number + 1}` } });
    expect(await tokenSent("more")).toBe(`google-${number + 1}`);
    expect(scripted.requests.at(-1).form).toMatchObject({
      grant_type: "refresh_token",
      refresh_token: "google-refresh",
    });
  }
});

test("GitHub: form-encoded replies, errors with status 200, implied scopes, and its own revocation", async () => {
  const revocation = { endpoint: `${scripted.origin}/applications` };
  await setUp({ provider_id: "github", oauth2: { revocation } }, ["repo", "user", "user:email"], ["public_repo"]);
  expect((await connect("error=bad_verification_code&error_description=x")).page.text).toContain(
    "bad_verification_code",
  );
  await connect("access_token=gho_one&scope=repo%2Cuser&token_type=bearer");
  expect([await tokenSent(), await tokenSent("more")]).toEqual(["gho_one", "gho_one"]);

  const [{ id }] = (await gatehouse.api("GET", "/connections")).items;
  await gatehouse.api("DELETE", `/connections/${id}`);
  await expect
    .poll(() => scripted.requests.at(-1))
    .toMatchObject({
      method: "DELETE",
      path: "/applications/id/token",
      body: '{"access_token":"gho_one"}',
    });

  await connect("access_token=ghu_app&scope=&refresh_token=ghr_app&expires_in=28800");
  expect(await tokenSent()).toBe("ghu_app");
  refused.add("ghu_app");
  scripted.answers.push({ body: { error: "bad_refresh_token" } });
  expect(await tokenSent()).toBe(RECONNECT);
});

test("Slack: user scopes with commas, and the user's token, never the bot's", async () => {
  await setUp({ provider_id: "slack" }, ["chat:write", "search:read"]);
  const bot = { ok: true, access_token: "xoxb-bot", token_type: "bot", scope: "chat:write,search:read" };
  const { asked, page } = await connect({ ...bot, authed_user: { id: "U1" } });
  expect(asked.user_scope).toBe("chat:write,search:read");
  expect([asked.scope, asked.code_challenge, page.status]).toEqual([undefined, undefined, 400]);

  const user = { access_token: "xoxp-1", refresh_token: "xoxe-1", token_type: "user", scope: "search:read,chat:write" };
  await connect({ ...bot, authed_user: user });
  expect(await tokenSent()).toBe("xoxp-1");
  refused.add("xoxp-1");
  scripted.answers.push(
    { body: { ok: false, error: "internal_error" } },
    { body: { ok: true, ...user, access_token: "xoxp-2" } },
  );
  expect([await tokenSent(), await tokenSent()]).toEqual([expect.stringContaining("Try again later"), "xoxp-2"]);
});

test("Microsoft: offline_access, its spellings of a scope, and the account from the ID token", async () => {
  await setUp({ provider_id: "microsoft" }, ["Mail.Read", "https://graph.microsoft.com/Files.Read", "offline_access"]);
  const id_token = `eyJ9.${Buffer.from('{"sub":"s","preferred_username":"dana@corp.example"}').toString("base64url")}.`;
  const scope = "https%3A%2F%2Fgraph.microsoft.com%2Fmail.read Files.Read";
  const { asked } = await connect({ access_token: "graph-token", expires_in: "3599", scope, id_token });
  expect(asked.scope.split(" ")).toEqual(expect.arrayContaining(["offline_access", "Mail.Read"]));
  expect(await tokenSent()).toBe("graph-token");
  expect((await gatehouse.api("GET", "/connections")).items).toMatchObject([{ account: "dana@corp.example" }]);
});

test("a token is refreshed before it expires; an outage is passing, and never logs what the provider said", async () => {
  const warn = vi.spyOn(log, "warn");
  await setUp({}, ["read"]);
  await connect({ access_token: "timed-1", refresh_token: "timed_refresh", expires_in: 3600 });
  advance(3570);
  scripted.answers.push({ body: { access_token: "timed-2", expires_in: 3600 } });
  await expect.poll(tokenSent).toBe("timed-2");

  advance(3570);
  scripted.answers.push({ status: 503, body: { error: "invalid_grant" } });
  expect(await tokenSent()).toBe("timed-2");
  advance(60);
  scripted.answers.push({ status: 400, body: { error: "timed_refresh", error_description: "timed_refresh" } });
  expect(await tokenSent()).toContain("it answered with status 400. Try again later");
  scripted.answers.push({ body: { access_token: "timed-3", expires_in: 3600 } });
  expect(await tokenSent()).toBe("timed-3");

  advance(3600);
  scripted.answers.push({ status: 400, body: { error: "invalid_grant" } });
  expect(await tokenSent()).toBe(RECONNECT);
  expect(warn).toHaveBeenCalledTimes(3);
  expect(JSON.stringify(warn.mock.calls)).not.toContain("timed");
});

test("a token that cannot be refreshed serves until it expires, and a second 401 is not tried again", async () => {
  await setUp({}, []);
  await connect({ access_token: "lone-token", expires_in: 100 });
  advance(70);
  expect(await tokenSent()).toBe("lone-token");
  advance(31);
  expect(await tokenSent()).toBe(RECONNECT);

  await connect({ access_token: "bad-1", refresh_token: "r" });
  refused.add("bad-1").add("bad-2");
  scripted.answers.push({ body: { access_token: "bad-2" } });
  expect(await tokenSent()).toContain("[-32603]");
  expect(scripted.requests.filter(({ form }) => form.refresh_token)).toHaveLength(1);
});

test("a provider that ends older tokens with each consent is asked for all scopes at once", async () => {
  await setUp({}, ["read"], ["write"]);
  await connect({ access_token: "only-read", scope: "read unaskable" });
  await connect({ access_token: "only-write" }, "more");
  refused.add("only-read");
  expect(await tokenSent()).toBe(RECONNECT);
  expect((await connect({ access_token: "read-and-write" })).asked.scope).toBe("read write");
  expect([await tokenSent(), await tokenSent("more")]).toEqual(["read-and-write", "read-and-write"]);
});

test("tokens that arrive after a revocation are not stored, and a revocation outlasts an outage", async () => {
  await setUp({ oauth2: { revocation: { endpoint: `${scripted.origin}/revoke` } } }, []);
  await connect({ access_token: "race-1", refresh_token: "race-refresh" });
  const [{ id }] = (await gatehouse.api("GET", "/connections")).items;
  refused.add("race-1");
  const revoked = () => scripted.requests.filter(({ path }) => path === "/revoke").map(({ form }) => form.token);
  const revokeMeanwhile = async () => {
    await gatehouse.api("DELETE", `/connections/${id}`);
    await expect.poll(revoked).toEqual(["race-refresh"]);
    return { body: { access_token: "race-2" } };
  };
  scripted.answers.push(revokeMeanwhile, { status: 503, body: "" });
  expect(await tokenSent()).toBe(RECONNECT);
  await expect.poll(revoked).toContain("race-2");
  expect(revoked()).not.toContain("race-1");

  await gatehouse.sql("UPDATE oauth_revocations SET due_at = now()");
  await gatehouse.apply({ projects: [{ name: "any-change" }] });
  await expect.poll(revoked).toContain("race-1");
});

test("a custom provider gets its extra parameters, and its secret in the way that it accepts", async () => {
  const { authorization_request, token_request } = scripted.oauth2;
  const oauth2 = {
    authorization_request: { ...authorization_request, params: { response_type: "code", scope: "base", max_age: 5 } },
    token_request: { ...token_request, params: { grant_type: "authorization_code", audience: "api" } },
    pkce: { enabled: false },
  };
  await setUp({ oauth2 }, ["read"]);
  const { asked } = await connect([
    { status: 401, body: { error: "invalid_client" } },
    { access_token: "c-1", refresh_token: "r" },
  ]);
  expect([asked.scope, asked.max_age, asked.code_challenge]).toEqual(["base read", "5", undefined]);
  refused.add("c-1");
  scripted.answers.push({ body: { access_token: "c-2", scope: "base" } });
  expect(await tokenSent()).toBe(RECONNECT);
  expect(scripted.requests).toHaveLength(3);
  expect(scripted.requests[2].headers.authorization).toBe(`Basic ${btoa("id:client-secret")}`);
  expect(scripted.requests[2].form).toEqual({ audience: "api", grant_type: "refresh_token", refresh_token: "r" });
});

test("a provider's settings are checked, and its secret is write-only and follows no other endpoint", async () => {
  const spec = { id: "own", client_id: "id", client_secret: "hidden-secret", oauth2: scripted.oauth2 };
  const problems = async (given) =>
    (await gatehouse.request("POST", "/oauth-providers", given)).body.error.issues.map(({ path }) => path);
  expect(await problems({ id: "x", client_id: "id" })).toEqual([
    "oauth2.authorization_request.endpoint",
    "oauth2.token_request.endpoint",
  ]);
  expect(await problems({ id: "x", client_id: "id", provider_id: "github" })).toEqual(["client_secret"]);
  const fixedState = { ...spec.oauth2, authorization_request: { endpoint: scripted.origin, params: { state: "1" } } };
  expect(await problems({ ...spec, oauth2: fixedState })).toEqual(["oauth2.authorization_request.params.state"]);

  const shown = await gatehouse.api("POST", "/oauth-providers", spec);
  expect(shown).toMatchObject({ has_client_secret: true, redirect_uri: `${gatehouse.url}/api/v1/oauth/callback` });
  expect(shown).not.toHaveProperty("client_secret");
  expect((await gatehouse.api("PUT", "/config", await gatehouse.api("GET", "/config"))).changes).toEqual([]);
  expect((await gatehouse.api("PUT", "/oauth-providers/own", shown)).has_client_secret).toBe(true);
  const moved = { ...shown, oauth2: { ...spec.oauth2, token_request: { endpoint: upstream.url } } };
  expect((await gatehouse.request("PUT", "/oauth-providers/own", moved)).text).toContain("give the secret again");
  moved.oauth2.token_request.auth_method = "none";
  expect((await gatehouse.api("PUT", "/oauth-providers/own", moved)).has_client_secret).toBe(false);
});

test("a preset at another host shows its tokens to none of the public service's endpoints", () => {
  const github = { id: "github", provider_id: "github", client_id: "id" } as const;
  expect(providerOf(github)).toMatchObject({ userInfo: "https://api.github.com/user", pkce: true });
  const oauth2 = { token_request: { endpoint: "https://git.corp.example/login/oauth/access_token" } };
  expect(providerOf({ ...github, oauth2 })).toMatchObject({ userInfo: undefined, revocation: undefined });
  expect(providerOf({ ...github, provider_id: "microsoft", tenant: "corp.example" }).token).toBe(
    "https://login.microsoftonline.com/corp.example/oauth2/v2.0/token",
  );
});

test("users' tokens follow a moved revocation endpoint with a warning, and under bind_secrets not at all", async () => {
  const [second, third] = await Promise.all([startScriptedProvider(), startScriptedProvider()]);
  await setUp({}, []);
  await connect({ access_token: "kept", token_type: "bearer" });
  const moveTo = ({ origin }) =>
    gatehouse.api("PATCH", `/oauth-providers/provider${made}`, {
      client_secret: "client-secret",
      oauth2: { revocation: { endpoint: `${origin}/revoke` } },
    });
  expect((await moveTo(second)).warnings).toEqual([expect.stringContaining(`go to ${second.origin}`)]);
  expect(await tokenSent()).toBe("kept");

  await gatehouse.api("PUT", "/settings", { bind_secrets: true });
  expect(await moveTo(third)).toMatchObject({
    connection_count: 0,
    warnings: [expect.stringContaining("are deleted")],
  });
  await gatehouse.api("PUT", "/settings", { bind_secrets: false });
  expect(await gatehouse.sql("SELECT FROM oauth_revocations WHERE provider = $1", [`provider${made}`])).toEqual([]);
  expect(third.requests).toEqual([]);
  await Promise.all([second.stop(), third.stop()]);
});
