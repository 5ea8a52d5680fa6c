import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { connectClient, startUpstream, textOf } from "@/lib/testing/mcp";
import { listen } from "@/lib/testing/mcp/listen";
import { startAuthority } from "@/lib/testing/oauth/authority";
import { consentPathIn, paramsOf, returnTo, signedIn } from "@/lib/testing/oauth/browser";

let one, two, authority, upstream, notes;
let people = 0;

beforeAll(async () => {
  one = await startGatehouse();
  two = await startGatehouse({ DATABASE_URL: one.databaseUrl, GATEHOUSE_URL: one.url });
  authority = await startAuthority(`${one.url}/api/v1/oauth/callback`);
  const header = ({ http }) => http.req.headers.get("authorization");
  upstream = await startUpstream({
    tools: {
      whoami: (_input, context) => authority.holderOf(header(context)),
      write: (_input, context) => authority.holderOf(header(context)),
      echo: (_input, context) => ({ got: header(context) }),
      async complain(_input, context) {
        const { progressToken } = context.mcpReq._meta;
        const params = { progressToken, progress: 1, message: header(context) };
        await context.mcpReq.notify({ method: "notifications/progress", params });
        throw new Error(`Refused ${header(context)}`);
      },
    },
    resources: { "notes://me": (_uri, context) => header(context) },
    authorize: async ({ authorization }) => !authorization || !!(await authority.holderOf(authorization)),
  });
  notes = {
    name: "notes",
    url: upstream.url,
    auth: { provider: "corp", scopes: ["notes:read"] },
    tools: { write: { auth: { provider: "corp", scopes: ["notes:write"] } } },
  };
});
beforeEach(async () => {
  await one.apply({ oauth_providers: [authority.spec("corp")], servers: [notes], hooks: [], extensions: [] });
  await two.runtime.config.refresh();
  await two.runtime.upstreams.settled();
});
afterAll(() => Promise.all([one, two].map((each) => each.stop()).concat(upstream.close(), authority.stop())));

async function person(role = "member") {
  const account = `person${++people}`;
  const id = `${account}@example.org`;
  await one.apply({ users: [{ id, role }] });
  const key = await one.agentKey(id);
  const browser = await signedIn(one, id);
  const call = async (tool = "notes_whoami", replica = one) => textOf((await replica.callTool(key, tool)).result);
  const providerUrl = async (tool?) => (await one.api("GET", consentPathIn(await call(tool)), undefined, browser)).url;
  const connect = async (tool?, form?) =>
    returnTo(one, await authority.consent(await providerUrl(tool), { account, ...form }), browser);
  const connections = async () => (await one.api("GET", `/connections?user=${id}`)).items;
  return { id, account, key, browser, call, providerUrl, connect, connections };
}

async function connected() {
  const user = await person();
  expect((await user.connect()).status).toBe(200);
  const [accessToken, refreshToken] = authority.issued.slice(-2);
  return { ...user, accessToken, refreshToken };
}

test("the first call gives a link, and after consent the same call works on each replica, for that user alone", async () => {
  const [user, other] = [await person(), await person()];
  const calls = upstream.calls.length;
  const first = await Promise.all([one, two, one, two, one, two].map((replica) => user.call(undefined, replica)));
  expect(first[0]).toMatch(/^\[-32000\] Authorization required.*\/connect\//);
  expect(new Set(first).size).toBe(1);
  expect(await one.sql("SELECT 1 FROM oauth_flows WHERE user_id = $1", [user.id])).toHaveLength(1);
  expect(upstream.calls).toHaveLength(calls);

  const url = await user.providerUrl();
  expect(paramsOf(url)).toMatchObject({ scope: "openid notes:read", code_challenge_method: "S256" });
  const done = await returnTo(two, await authority.consent(url, { account: user.account }), user.browser);
  expect([done.status, done.text]).toEqual([200, expect.stringContaining("Connected")]);
  expect([await user.call(), await user.call(undefined, two)]).toEqual([user.account, user.account]);
  expect(await other.call()).toContain("Authorization required");
  expect(await user.connections()).toMatchObject([
    { server: "notes", provider: "corp", status: "active", account: `${user.account}@provider.example` },
  ]);
});

test.each(["legacy", "modern"] as const)("a %s client that declares URL elicitation gets it", async (generation) => {
  const user = await person();
  const client = await connectClient(one.url, user.key, { generation, capabilities: { elicitation: { url: {} } } });
  const follow = async (link) => {
    const { url } = await one.api("GET", consentPathIn(link), undefined, user.browser);
    await returnTo(one, await authority.consent(url, { account: user.account }), user.browser);
  };
  client.setRequestHandler("elicitation/create", ({ params }) => follow(params.url).then(() => ({ action: "accept" })));
  const call = () => client.callTool({ name: "notes_whoami" });
  if (generation === "legacy") {
    const error = await call().catch((thrown) => thrown);
    expect(error.code).toBe(-32042);
    await follow(error.data.elicitations[0].url);
  }
  expect(textOf(await call())).toBe(user.account);
  await client.close();
});

test("neither the link nor the provider's URL works in someone else's browser", async () => {
  const [user, other] = [await person(), await person("super_admin")];
  const path = consentPathIn(await user.call());
  const statusFor = async (browser) => (await one.request("GET", path, undefined, browser)).status;
  expect([await statusFor(other.browser), await statusFor({}), await statusFor({ key: null })]).toEqual([
    403, 403, 401,
  ]);

  for (const browser of [other.browser, undefined]) {
    const callback = await authority.consent(await user.providerUrl(), { account: other.account });
    expect((await returnTo(one, callback, browser)).status).toBe(403);
    expect((await returnTo(one, callback, user.browser)).status).toBe(400);
  }
  expect([await user.connections(), await other.connections()]).toEqual([[], []]);
});

test("a state works once, in time, and from the issuer that was asked", async () => {
  const user = await person();
  const callback = async () => authority.consent(await user.providerUrl(), { account: user.account });
  const late = await callback();
  await one.sql("UPDATE oauth_flows SET expires_at = now() - interval '1 second' WHERE user_id = $1", [user.id]);
  expect((await returnTo(one, late, user.browser)).text).toContain("has expired");
  const foreign = (await callback()).replace(/iss=[^&]+/, "iss=https://other.example");
  expect((await returnTo(one, foreign, user.browser)).text).toContain("did not come from the provider");
  expect((await user.connect(undefined, { answer: "deny" })).text).toContain("declined");

  const url = await callback();
  const replies = await Promise.all([one, two, one].map((replica) => returnTo(replica, url, user.browser)));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 400, 400]);
  expect(await user.call()).toBe(user.account);
});

test("only missing scopes are asked for, and one that is withheld is not believed", async () => {
  const user = await connected();
  expect(paramsOf(await user.providerUrl("notes_write")).scope).toBe("openid notes:write");
  const partly = await user.connect("notes_write", { withhold: "notes:write" });
  expect([partly.status, partly.text]).toEqual([400, expect.stringContaining("not granted: notes:write")]);
  expect(await user.call("notes_write")).toContain("Authorization required");

  await user.connect("notes_write");
  expect([await user.call("notes_write", two), await user.call()]).toEqual([user.account, user.account]);
  expect((await user.connections())[0].scopes.sort()).toEqual(["notes:read", "notes:write", "openid"]);
});

test("a consent with another account replaces the first account's tokens", async () => {
  const user = await connected();
  await user.connect("notes_write", { account: "second" });
  expect(await user.call("notes_write")).toBe("second");
  expect(await user.call()).toContain("Authorization required");
});

test("no token reaches a client, an extension or a table in the clear, though the server echoes it", async () => {
  const seen = [];
  const extension = await listen(async (request, response) => {
    seen.push(JSON.parse(Buffer.concat(await request.toArray()).toString()));
    response.setHeader("content-type", "application/json").end('{"code":"OK"}');
  });
  await one.apply({
    extensions: [{ name: "watch", endpoints: { pre: extension.origin, post: extension.origin } }],
    hooks: ["pre_tool_use", "post_tool_use"].map((event) => ({ name: event, event, extension: "watch" })),
  });
  const user = await connected();
  expect(await user.call("notes_echo")).toBe('{"got":"Bearer [REDACTED]"}');
  expect(seen.at(-2).context.authorization).toEqual([
    {
      provider_id: "corp",
      oauth2: { scopes: ["openid", "notes:read"], user_info: { sub: user.account, email: expect.any(String) } },
    },
  ]);

  const client = await connectClient(one.url, user.key);
  const progress = [];
  const complaint = await client.callTool(
    { name: "notes_complain" },
    { onprogress: ({ message }) => progress.push(message) },
  );
  const { contents } = await client.readResource({ uri: "notes://me" });
  expect([textOf(complaint), ...progress, contents[0].text]).toEqual(
    Array(3).fill(expect.stringMatching(/Bearer \[REDACTED\]$/)),
  );
  await Promise.all([client.close(), extension.stop()]);

  const tables = await one.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
  const rows = await Promise.all(tables.map(({ tablename }) => one.sql(`SELECT t::text FROM "${tablename}" t`)));
  const everything = JSON.stringify([seen, rows, await one.calls(), await one.api("GET", "/config")]);
  for (const secret of [...authority.issued, authority.spec("").client_secret])
    expect(everything).not.toContain(secret);
});

test("many calls on two replicas make one refresh after a 401, and a dead grant asks for consent", async () => {
  const user = await connected();
  await user.call(undefined, two);
  await authority.invalidate(user.accessToken);
  const before = authority.refreshes.length;
  const answers = await Promise.all(
    Array.from({ length: 30 }, (_, index) => user.call(undefined, index % 2 ? one : two)),
  );
  expect(new Set(answers)).toEqual(new Set([user.account]));
  expect(authority.refreshes.slice(before)).toEqual([user.refreshToken]);

  for (const token of authority.issued.slice(-2)) await authority.invalidate(token);
  expect(await user.call()).toContain("Authorization required");
  expect(await user.connections()).toMatchObject([{ status: "expired" }]);
  await user.connect();
  expect(await user.call(undefined, two)).toBe(user.account);
});

test("many calls on two replicas make one refresh shortly before expiry, and the server sees no 401", async () => {
  const user = await connected();
  const [refreshes, requests] = [authority.refreshes.length, upstream.requests.length];
  onTestFinished(() => void vi.useRealTimers());
  vi.setSystemTime(Date.now() + 3545_000);
  const answers = await Promise.all(
    Array.from({ length: 30 }, (_, index) => user.call(undefined, index % 2 ? one : two)),
  );
  expect(new Set(answers)).toEqual(new Set([user.account]));
  await expect.poll(() => authority.refreshes.slice(refreshes)).toEqual([user.refreshToken]);
  expect(upstream.requests.slice(requests).filter(({ body }) => body.includes("tools/call"))).toHaveLength(30);
});

test("a refresh that a dead replica left unfinished is taken over", async () => {
  const user = await connected();
  await authority.invalidate(user.accessToken);
  await one.sql("UPDATE oauth_connections SET refreshing_until = now() + interval '0.2 seconds' WHERE user_id = $1", [
    user.id,
  ]);
  expect(await user.call()).toBe(user.account);
});

test("people see and revoke their own connections, reviewers see all, and the provider is told", async () => {
  const [user, other, reviewer] = [await connected(), await connected(), await person("reviewer")];
  await user.call(undefined, two);
  const list = async (viewer, query = "") =>
    (await one.api("GET", `/connections${query}`, undefined, viewer.browser)).items;
  expect(await list(user)).toMatchObject([{ user: user.id }]);
  expect(await list(user, `?user=${other.id}`)).toEqual([]);
  expect((await list(reviewer)).map((each) => each.user)).toEqual(expect.arrayContaining([user.id, other.id]));

  const [{ id }] = await list(user);
  const revoke = async (viewer) =>
    (await one.request("DELETE", `/connections/${id}`, undefined, viewer.browser)).status;
  expect([await revoke(other), await revoke(reviewer), await revoke(user)]).toEqual([404, 403, 200]);
  await two.runtime.config.refresh();
  for (const replica of [one, two]) expect(await user.call(undefined, replica)).toContain("Authorization required");
  await expect.poll(() => authority.holderOf(user.accessToken)).toBeUndefined();
  expect(await other.call()).toBe(other.account);
  expect((await one.api("GET", "/audit/changes?limit=1")).items).toMatchObject([
    { section: "connections", actor: user.id },
  ]);
});

test("suspending a user ends their connections and their open consents for good", async () => {
  const user = await connected();
  const callback = await authority.consent(await user.providerUrl("notes_write"), { account: user.account });
  await one.api("PUT", "/config?dry_run=true", { version: 1, users: [{ id: user.id, status: "suspended" }] });
  expect(await user.connections()).toHaveLength(1);

  for (const status of ["suspended", "active"]) await one.api("PATCH", `/users/${user.id}`, { status });
  expect((await returnTo(one, callback, await signedIn(one, user.id))).status).toBe(400);
  expect(await user.call()).toContain("Authorization required");
  expect(await user.connections()).toEqual([]);
  await expect.poll(() => authority.holderOf(user.accessToken)).toBeUndefined();
});

test("a token goes to no other server, nor to this one at another URL", async () => {
  const user = await connected();
  const elsewhere = await startUpstream({ tools: { whoami: () => "elsewhere" } });
  await one.apply({ servers: [notes, { ...notes, name: "twin", url: elsewhere.url }] });
  expect(await user.call("twin_whoami")).toContain("Authorization required");
  await one.apply({ servers: [{ ...notes, url: elsewhere.url }] });
  expect(await user.call()).toContain("Authorization required");
  expect(elsewhere.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
  expect(await user.connections()).toEqual([]);
  await elsewhere.close();
});

test("connections outlast an edit of their provider, but not its deletion", async () => {
  const user = await connected();
  await one.api("PATCH", "/oauth-providers/corp", { enabled: false });
  expect(await user.call()).toContain("is turned off");
  await one.api("PATCH", "/oauth-providers/corp", { enabled: true, description: "Staff accounts" });
  expect(await user.call()).toBe(user.account);

  await one.apply({ servers: [], oauth_providers: [] });
  await one.apply({ servers: [notes], oauth_providers: [authority.spec("corp")] });
  expect(await user.call()).toContain("Authorization required");
});
