import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { runToEnd } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream, textOf } from "@/lib/testing/mcp";
import { startAuthority } from "@/lib/testing/oauth/authority";
import { returnTo } from "@/lib/testing/oauth/browser";

let gatehouse, authority, upstream, home, away, base, user_id;

beforeAll(async () => {
  gatehouse = await startGatehouse();
  authority = await startAuthority(`${gatehouse.url}/api/v1/oauth/callback`);
  const holder = (_input, { http }) => authority.holderOf(http.req.headers.get("authorization"));
  upstream = await startUpstream({ tools: { pay: () => "Paid", read: holder, write: holder } });
  const needs = (scope) => ({ auth: { provider: "corp", scopes: [`notes:${scope}`] } });
  const tools = { read: needs("read"), write: needs("write") };
  base = {
    projects: [{ name: "away" }],
    oauth_providers: [authority.spec("corp")],
    servers: [{ name: "crm", url: upstream.url, access: "granted", tools }],
    hooks: [],
  };
  await gatehouse.apply(base);
  home = await gatehouse.createKey({ name: "home", kind: "service" });
  away = await gatehouse.createKey({ name: "away", kind: "service", project: "away" });
});
beforeEach(async () => {
  user_id = `${randomUUID()}@example.org`;
  await gatehouse.apply({ ...base, users: [{ id: user_id }], grants: [{ name: "crm", user: user_id, server: "crm" }] });
});
afterAll(() => Promise.all([gatehouse.stop(), upstream.close(), authority.stop()]));

const execute = (tool, key = home, headers = {}) =>
  gatehouse.request("POST", "/tools/execute", { tool_name: `crm.${tool}`, user_id }, { key, headers });
const authorize = (tool, key) =>
  gatehouse.request("POST", "/tools/authorize", { tool_name: `crm.${tool}`, user_id }, { key });
const connect = async (tool, key, account) =>
  returnTo(gatehouse, await authority.consent((await authorize(tool, key)).body.url, { account }));
const limitTo = (projects) => gatehouse.api("PATCH", "/oauth-providers/corp", { projects });
const events = async () =>
  (await gatehouse.api("GET", "/audit/events")).items.filter(({ detail }) => detail.user === user_id).reverse();

const HIDE = { name: "Hide", event: "access", pattern: "rules", options: { default_action: "deny", rules: [] } };
const DISABLED = () => ({ servers: [{ ...base.servers[0], tools: { pay: { enabled: false } } }] });

test.each([
  ["its grant is gone", () => ({ grants: [] }), "no grant"],
  ["an access hook hides the tool", () => ({ hooks: [HIDE] }), "withheld"],
  ["the tool is disabled", DISABLED, "disabled"],
])("a repeat gets no stored result while %s, and never runs again", async (_name, change, why) => {
  const repeat = () => execute("pay", home, { "idempotency-key": user_id });
  const first = await repeat();
  const sent = upstream.calls.length;
  const before = await gatehouse.api("GET", "/config");
  await gatehouse.apply(change());
  expect(await repeat()).toMatchObject({ status: 404, body: { name: "tool_not_found" } });
  expect((await gatehouse.calls({ user: user_id }))[0]).toMatchObject({
    outcome: "DENIED",
    ran: false,
    reason: expect.stringContaining(why),
  });
  await gatehouse.apply(before);
  expect([first.body.success, (await repeat()).text, upstream.calls.length]).toEqual([true, first.text, sent]);
});

test("a repeat gets nothing that came from a connection which the project has lost, or which has ended", async () => {
  await connect("read", home, "dana");
  const repeat = () => execute("read", home, { "idempotency-key": user_id });
  expect((await repeat()).body.output.value).toBe("dana");
  await limitTo(["away"]);
  expect((await repeat()).body.output).toEqual({ error: expect.objectContaining({ kind: "CONTEXT_DENIED" }) });
  await limitTo(null);
  const [{ id }] = (await gatehouse.api("GET", `/connections?user=${user_id}`)).items;
  await gatehouse.api("DELETE", `/connections/${id}`);
  expect((await repeat()).body.name).toBe("tool_authorization_required");
});

test("another project's use and replacement of a connection are sealed, with the key", async () => {
  await connect("read", home, "dana");
  await Promise.all([execute("read", away), execute("read", away)]);
  await gatehouse.callTool(await gatehouse.agentKey(user_id), "crm_read");
  await connect("write", away, "other");
  expect(await events()).toMatchObject([
    { type: "connection_made", actor: "key home", detail: { account: "dana@provider.example" } },
    {
      type: "connection_used",
      actor: "key away",
      detail: { server: "crm", project: "away", key_id: expect.any(String) },
    },
    {
      type: "connection_replaced",
      actor: "key away",
      detail: { account: "other@provider.example", previous_account: "dana@provider.example" },
    },
  ]);
});

test("a provider that is limited to projects gives the others no token, link or user info, at any door", async () => {
  await connect("read", home, "dana");
  const open = (await authorize("write", away)).body;
  await limitTo(["default"]);
  const sent = upstream.calls.length;
  const REFUSED = 'The OAuth provider "corp" may not be used in the project "away"';

  expect((await execute("read", away)).body.output.error).toMatchObject({ kind: "CONTEXT_DENIED" });
  expect((await gatehouse.calls())[0]).toMatchObject({ outcome: "DENIED", reason: REFUSED });
  expect((await authorize("read", away)).body).toEqual({ name: "provider_not_allowed", message: REFUSED });
  expect((await returnTo(gatehouse, await authority.consent(open.url, { account: "other" }))).status).toBe(400);
  expect((await gatehouse.request("GET", `/auth/status?id=${open.id}`, undefined, { key: away })).status).toBe(400);
  const listed = await gatehouse.api("GET", `/tools/crm.read?user_id=${user_id}`, undefined, { key: away });
  expect(listed.requirements.met).toBe(false);
  const agent = await gatehouse.agentKey(user_id, "away");
  expect(textOf((await gatehouse.callTool(agent, "crm_read")).result)).toContain(REFUSED);
  const call = { tool: "crm_read", user: user_id, project: "away" };
  for (const kind of ["call", "dry-run"]) {
    expect((await gatehouse.api("POST", `/playground/${kind}`, call)).reason).toBe(REFUSED);
  }
  expect((await runToEnd(gatehouse, [{ id: "read", type: "call_tool", ...call }])).error).toContain(REFUSED);

  expect(upstream.calls).toHaveLength(sent);
  expect((await execute("read")).body.output.value).toBe("dana");
});

test("a provider's projects must exist, and an empty list is not taken for all", async () => {
  for (const projects of [["typo"], []]) {
    expect((await gatehouse.request("PATCH", "/oauth-providers/corp", { projects })).status).toBe(400);
  }
});
