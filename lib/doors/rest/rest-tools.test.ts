import Arcade from "@arcadeai/arcadejs";
import { executeOrAuthorizeZodTool, toZodToolSet } from "@arcadeai/arcadejs/lib/index";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { startAuthority } from "@/lib/testing/oauth/authority";
import { returnTo } from "@/lib/testing/oauth/browser";

let one, two, authority, upstream, key, arcade, second;
let gate;
const user_id = "dana@example.org";

const SEARCH_SCHEMA = {
  type: "object",
  required: ["query"],
  properties: {
    query: { type: "string", description: "What to find" },
    limit: { type: "integer" },
    order: { anyOf: [{ type: "string", enum: ["new", "old"] }, { type: "null" }] },
    tags: { type: "array" },
  },
};

beforeAll(async () => {
  one = await startGatehouse();
  two = await startGatehouse({ DATABASE_URL: one.databaseUrl, GATEHOUSE_URL: one.url });
  authority = await startAuthority(`${one.url}/api/v1/oauth/callback`);
  upstream = await startUpstream({
    tools: {
      search: {
        handler: (input) => ({ input, ssn: "123-45-6789" }),
        inputSchema: SEARCH_SCHEMA,
        annotations: { readOnlyHint: true },
      },
      "v2.pay": async () => (await gate, "paid"),
      broken: () => ({ isError: true, content: [{ type: "text", text: "It broke" }] }),
      long_number: () => '{"id":9007199254740993}',
      mine: (_input, { http }) => authority.holderOf(http.req.headers.get("authorization")),
    },
  });
  await one.apply({
    projects: [{ name: "other" }],
    oauth_providers: [authority.spec("corp")],
    servers: [
      {
        name: "Crm",
        url: upstream.url,
        tools: { mine: { auth: { provider: "corp", scopes: ["notes:read"] } }, search: { operations: ["read"] } },
      },
      { name: "vault", url: upstream.url, access: "granted" },
    ],
    grants: [{ name: "vault", user: user_id, server: "vault", tool: "search" }],
    hooks: [
      { name: "redact", event: "post_tool_use", pattern: "pii_field_redaction" },
      { name: "files", event: "pre_tool_use", pattern: "sensitive_file_guard" },
    ],
  });
  key = await one.createKey({ kind: "service" });
  [arcade, second] = [one, two].map(({ url }) => new Arcade({ apiKey: key, baseURL: `${url}/api` }));
  await two.runtime.config.refresh();
  await two.runtime.upstreams.settled();
});
afterAll(() => Promise.all([one.stop(), two.stop(), upstream.close(), authority.stop()]));

const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    ({ status, error }) => ({ status, ...error }),
  );
const payments = () => upstream.calls.filter(({ name }) => name === "v2.pay").length;

function holdPayments() {
  let release;
  gate = new Promise((resolve) => (release = resolve));
  return release;
}

async function names(query) {
  const found = [];
  for await (const tool of arcade.tools.list(query)) found.push(tool.qualified_name);
  return found.sort();
}

test("list pages through what the user may call", async () => {
  const open = ["Crm.broken", "Crm.long_number", "Crm.mine", "Crm.search", "Crm.v2.pay"];
  expect(await names({ limit: 2, user_id: "DANA@example.org" })).toEqual([...open, "vault.search"]);
  for (const query of [{}, { user_id: "someone" }, { user_id, toolkit: "crm" }])
    expect(await names(query)).toEqual(open);
  for (const filter of ['{"read_only":true}', '{"operations":["READ"]}'])
    expect(await names({ filter })).toEqual(["Crm.search"]);
  expect(await failure(arcade.tools.list({ filter: '{"readonly":true}' }))).toMatchObject({
    status: 400,
    name: "invalid_request",
  });
});

test("get describes a tool in the client's terms and in the models' formats", async () => {
  const tool = await arcade.tools.get("Crm.search", { include_format: ["openai", "anthropic"] });
  expect(tool).toMatchObject({ name: "search", fully_qualified_name: "Crm.search@1.2.3", toolkit: { name: "Crm" } });
  expect(tool.input.parameters).toMatchObject([
    { name: "query", required: true, description: "What to find", value_schema: { val_type: "string" } },
    { name: "limit", required: false, value_schema: { val_type: "integer" } },
    { name: "order", value_schema: { val_type: "string", enum: ["new", "old"] } },
    { name: "tags", value_schema: { val_type: "array", inner_val_type: "json" } },
  ]);
  expect(tool.formatted_schema.anthropic).toMatchObject({ name: "Crm_search", input_schema: SEARCH_SCHEMA });
  expect(await arcade.tools.formatted.get("Crm.search@1.2.3", { format: "openai" })).toEqual(
    tool.formatted_schema.openai,
  );
});

test("execute passes through the hooks and the audit", async () => {
  const execute = (tool_name, input?) => arcade.tools.execute({ tool_name, input, user_id });
  const done = await execute("Crm.search", { query: "a" });
  expect(done).toMatchObject({ success: true, output: { value: { input: { query: "a" }, ssn: "[REDACTED]" } } });
  expect(await one.api("GET", `/audit/calls/${done.id}`)).toMatchObject({
    door: "rest",
    user: user_id,
    outcome: "MUTATED",
  });

  const errorOf = async (...call) => (await execute(...call)).output.error;
  expect(await errorOf("Crm.v2.pay", { path: "/app/.env" })).toMatchObject({
    kind: "CONTEXT_DENIED",
    can_retry: false,
  });
  expect(await errorOf("Crm.search", {})).toMatchObject({ kind: "TOOL_RUNTIME_BAD_INPUT_VALUE" });
  expect(await errorOf("Crm.broken")).toEqual({ kind: "TOOL_RUNTIME_FATAL", message: "It broke", can_retry: false });
  const raw = await one.request("POST", "/tools/execute", { tool_name: "Crm_long_number", user_id }, { key });
  expect(raw.text).toContain('"value":{"id":9007199254740993}');
});

test("bad requests are refused in the client's error shape, and run nothing", async () => {
  const before = upstream.calls.length;
  const pay = { tool_name: "Crm.v2.pay", user_id };
  const messageOf = async (body) => (await failure(arcade.tools.execute(body))).message;
  expect(await messageOf({ ...pay, user_id: undefined })).toContain("user_id");
  expect(await messageOf({ ...pay, run_at: "2030-01-01T00:00:00" })).toContain("Scheduling is not supported");
  expect(await messageOf({ ...pay, tool_version: "9" })).toBe("There is no such tool");
  const using = (apiKey) => failure(arcade.withOptions({ apiKey }).tools.execute(pay));
  expect(await using("wrong")).toEqual({ status: 401, name: "unauthenticated", message: "The key is not valid" });
  expect(await using(await one.agentKey())).toMatchObject({ status: 403, name: "forbidden" });
  expect(upstream.calls).toHaveLength(before);
});

test("a hidden tool and an unknown one look the same", async () => {
  const answers = (tool_name) =>
    Promise.all(
      [
        arcade.tools.get(tool_name, { user_id }),
        arcade.tools.authorize({ tool_name, user_id }),
        arcade.tools.execute({ tool_name, user_id }),
      ].map(failure),
    );
  const notFound = Array(3).fill({ status: 404, name: "tool_not_found", message: "There is no such tool" });
  for (const name of ["vault.broken", "vault.nothing", "__proto__", "nul\u0001"])
    expect(await answers(name)).toEqual(notFound);
  expect(await one.calls({ tool: "vault_broken" })).toMatchObject([{ outcome: "DENIED" }]);
});

test("authorize leads straight to the provider, and waitForCompletion ends with the consent", async () => {
  const request = { tool_name: "Crm.mine", user_id: "app-user-7" };
  expect(await failure(arcade.tools.execute(request))).toMatchObject({
    status: 403,
    message: expect.stringContaining("authorization required"),
  });
  const started = await arcade.tools.authorize({ ...request, next_uri: `${authority.origin}/back` });
  expect(started).toMatchObject({
    status: "pending",
    provider_id: "corp",
    url: expect.stringContaining(`${authority.origin}/auth?`),
  });
  expect(await arcade.auth.status({ id: started.id, wait: 0.05 })).toEqual(started);
  const stranger = arcade.withOptions({ apiKey: await one.createKey({ kind: "service", project: "other" }) });
  expect(await failure(stranger.auth.status({ id: started.id }))).toMatchObject({ status: 404 });

  const waiting = second.auth.waitForCompletion(started);
  const page = await returnTo(one, await authority.consent(started.url, { account: "seven" }));
  expect(page.headers.get("location")).toBe(`${authority.origin}/back`);
  const { status, context } = await waiting;
  expect([status, context]).toEqual(["completed", { user_info: { sub: "seven", email: "seven@provider.example" } }]);
  expect((await second.tools.execute(request)).output.value).toBe("seven");
  expect((await arcade.tools.get("Crm.mine", request)).requirements).toMatchObject({ met: true });
  for (const tool_name of ["Crm.mine", "Crm.search"]) {
    const { id } = await arcade.tools.authorize({ ...request, tool_name });
    expect(await arcade.auth.waitForCompletion(id)).toMatchObject({ status: "completed" });
  }

  await one.apply({ users: [{ id: request.user_id, status: "suspended" }] });
  expect((await one.api("GET", `/connections?user=${request.user_id}`)).items).toEqual([]);
  expect((await arcade.tools.execute(request)).output.error.message).toContain("suspended");
});

test("waitForCompletion rejects when the user declines or the link expires", async () => {
  const authorize = () => arcade.tools.authorize({ tool_name: "Crm.mine", user_id: "doubter" });
  const declined = await authorize();
  const waiting = failure(arcade.auth.waitForCompletion(declined));
  await returnTo(one, await authority.consent(declined.url, { answer: "deny" }));
  expect(await waiting).toMatchObject({
    status: 400,
    name: "authorization_failed",
    message: expect.stringContaining("declined"),
  });

  const late = await authorize();
  await one.sql("UPDATE oauth_flows SET expires_at = now() - interval '1 second' WHERE id = $1", [late.id]);
  expect(await failure(arcade.auth.waitForCompletion(late))).toMatchObject({ message: "The link expired." });
});

test("the client's helpers for agent frameworks work", async () => {
  const { items: tools } = await arcade.tools.list({ user_id });
  const set = toZodToolSet({ tools, client: arcade, userId: user_id, executeFactory: executeOrAuthorizeZodTool });
  const found = await set.Crm_search.execute({ query: "a", limit: null, order: null });
  expect(found.output.value.input).toEqual({ query: "a", order: null });
  expect((await set.Crm_v2_pay.execute({})).output.value).toBe("paid");
  expect(await set.Crm_mine.execute({})).toMatchObject({
    authorization_required: true,
    url: expect.stringContaining("/auth?"),
  });
});

test("one Idempotency-Key runs a tool once: across replicas, while it runs, and after its caller has left", async () => {
  const before = payments();
  const release = holdPayments();
  const pay = (client, options?, input?) =>
    client.tools.execute({ tool_name: "Crm.v2.pay", user_id, input }, { idempotencyKey: "k1", ...options });
  const leaving = new AbortController();
  const first = pay(arcade, { signal: leaving.signal }).catch(() => "left");
  await expect.poll(payments).toBe(before + 1);
  leaving.abort();
  const retries = [arcade, second, arcade, second].map((client) => pay(client));
  expect(await failure(pay(second, {}, { amount: 2 }))).toMatchObject({ status: 422, name: "idempotency_key_reused" });
  release();

  const answers = [...(await Promise.all(retries)), await pay(second)];
  expect([await first, answers[0].output.value]).toEqual(["left", "paid"]);
  expect(new Set(answers.map(({ id }) => id)).size).toBe(1);
  await Promise.all(
    Array.from({ length: 20 }, (_, index) => pay(index % 2 ? arcade : second, { idempotencyKey: "k2" })),
  );
  expect(payments()).toBe(before + 2);
});

test("a call whose replica died is not run again, and one that never ran leaves its key free", async () => {
  const pay = () => arcade.tools.execute({ tool_name: "Crm.v2.pay", user_id }, { idempotencyKey: "k3" });
  await pay();
  const before = payments();
  await one.sql("UPDATE rest_executions SET answer = NULL, alive_at = now() - interval '1 minute'");
  expect(await failure(pay())).toMatchObject({ status: 409, name: "outcome_unknown" });
  expect(payments()).toBe(before);

  const request = { tool_name: "Crm.mine", user_id: "later" };
  const execute = () => arcade.tools.execute(request, { idempotencyKey: "k4" });
  expect(await failure(execute())).toMatchObject({ status: 403 });
  await returnTo(one, await authority.consent((await arcade.tools.authorize(request)).url, { account: "later" }));
  expect((await execute()).output.value).toBe("later");
});

test("a name that two tools could have calls neither", async () => {
  const inner = await startUpstream({ tools: { pay: () => "other" } });
  await one.api("POST", "/servers", { name: "Crm.v2", url: inner.url, prefix: "next_" });
  const execute = (tool_name) => arcade.tools.execute({ tool_name, user_id });
  expect(await failure(execute("Crm.v2.pay"))).toMatchObject({ status: 404 });
  const listed = (await names({})).filter((name) => name.endsWith("pay"));
  expect(await Promise.all(listed.map(async (name) => (await execute(name)).output.value))).toEqual(["paid", "other"]);
  await inner.close();
});
