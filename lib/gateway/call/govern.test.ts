import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { connectClient, startUpstream, textOf } from "@/lib/testing/mcp";

const SSN = "512-44-0193";
const CARD = "4111111111111111";
const read = (handler, more) => ({ handler, annotations: { readOnlyHint: true }, ...more });

let gatehouse, upstream, client;
beforeAll(async () => {
  gatehouse = await startGatehouse();
  upstream = await startUpstream({
    tools: {
      echo: read((input) => input),
      find: read(({ q }) => ({ ssn: q, city: "Leeds" })),
      search: read((input) => input, {
        inputSchema: {
          type: "object",
          properties: { q: { type: "string" }, limit: { type: "integer", maximum: 100 } },
          required: ["q"],
        },
      }),
      headers: read((_input, { http }) => http.req.headers.get("authorization")),
      fail: read(() => ({ isError: true, content: [{ type: "text", text: "no such row" }] })),
      crash: read(({ message }) => Promise.reject(new Error(message))),
      hang: read(() => new Promise(() => {})),
      write: async () =>
        (await gatehouse.sql("SELECT outcome FROM tool_calls WHERE tool = 'hr_write' ORDER BY id DESC"))[0]?.outcome,
    },
  });
  await configure({});
  client = await connectClient(gatehouse.url, await gatehouse.agentKey());
});
afterAll(async () => {
  await client.close();
  await Promise.all([gatehouse.stop(), upstream.close()]);
});
beforeEach(() => void (upstream.calls.length = 0));

const configure = ({ server, ...rest }) =>
  gatehouse.apply({
    servers: [{ name: "hr", url: upstream.url, headers: {}, ...server }],
    hooks: [],
    grants: [],
    ...rest,
  });
const pattern = (name, more) => ({ name, pattern: name, ...more });

async function call(name, input = {}) {
  const result = await client.callTool({ name: `hr_${name}`, arguments: input });
  return { text: textOf(result), isError: result.isError, record: (await gatehouse.calls({ limit: "1" }))[0] };
}

describe("hooks and the record", () => {
  test("a redaction is recorded with its paths, and its value is kept in neither input nor output", async () => {
    await configure({ hooks: [pattern("pii_field_redaction"), pattern("credit_card_blocking", { filter: "false" })] });
    const { text, record } = await call("find", { q: SSN });
    expect(JSON.parse(text)).toEqual({ ssn: "[REDACTED]", city: "Leeds" });
    expect(record).toMatchObject({
      user: "agent@example.org",
      project: "default",
      tool: "hr_find",
      outcome: "MUTATED",
      input: { q: "[REDACTED]" },
    });
    expect(record.hooks).toEqual([
      {
        name: "pii_field_redaction",
        event: "post_tool_use",
        status: "MUTATED",
        shadow: false,
        reason: expect.any(String),
        changed: ["/ssn"],
        duration_ms: expect.any(Number),
      },
    ]);
    expect(JSON.stringify(await gatehouse.sql("SELECT * FROM tool_calls"))).not.toContain(SSN);
  });

  test("a denied output is not stored, nor the card in the input, also when the tool threw it", async () => {
    await configure({ hooks: [pattern("credit_card_blocking")] });
    for (const tool of ["echo", "crash"]) {
      const { text, isError, record } = await call(tool, { message: `card ${CARD}` });
      expect([isError, text]).toEqual([true, expect.stringMatching(/^\[-32000\] /)]);
      expect(record).toMatchObject({ outcome: "DENIED", output: null });
      expect(text + JSON.stringify(record)).not.toContain(CARD);
    }
  });

  test("a denial or a failing filter before the call keeps it from the upstream", async () => {
    await configure({ hooks: [pattern("sensitive_file_guard", { filter: "ctx.input.path.size() > 0" })] });
    expect((await call("echo", { path: ".env" })).record.hooks[0].status).toBe("DENIED");
    expect((await call("echo")).record).toMatchObject({ outcome: "DENIED", hooks: [{ status: "FILTER_ERROR" }] });
    expect(upstream.calls).toEqual([]);
  });

  test("input is checked after the pre hooks, and the error names the fields", async () => {
    await configure({});
    expect((await call("search", { limit: 500 })).text).toBe(
      "[-32602] Invalid input: q is required; limit must be <= 100",
    );
    await configure({ hooks: [pattern("query_scope_limit")] });
    expect((await call("search", { q: "x", limit: 500 })).record).toMatchObject({
      outcome: "MUTATED",
      input: { limit: 100 },
    });
    expect(upstream.calls.map(({ input }) => input)).toEqual([{ q: "x", limit: 100 }]);
  });

  test("an admin's classification is the one that hooks see", async () => {
    await configure({
      server: { tools: { echo: { classification: "DANGEROUS" } } },
      hooks: [pattern("write_authorization")],
    });
    expect((await call("echo")).record).toMatchObject({ outcome: "DENIED", classification: "DANGEROUS" });
  });

  test("a tool's error and a timeout are FAILED", async () => {
    await configure({ server: { timeout_ms: 1500 } });
    expect(await call("fail")).toMatchObject({ text: "no such row", record: { outcome: "FAILED" } });
    expect(await call("hang")).toMatchObject({
      text: expect.stringMatching(/^\[-32003\]/),
      record: { outcome: "FAILED" },
    });
  });

  test("a write is on record as PENDING before it is sent on, and leaves one record", async () => {
    await configure({});
    expect((await call("write")).text).toBe("PENDING");
    expect((await gatehouse.calls({ tool: "hr_write" })).map((record) => record.outcome)).toEqual(["ALLOWED"]);
  });

  test("the server's own credential is not recorded when it echoes it", async () => {
    await configure({ server: { headers: { Authorization: "Bearer upstream-credential" } } });
    expect((await call("headers")).record.output.content[0].text).toBe("Bearer [REDACTED]");
  });

  test("nor is a credential that a hook put in", async () => {
    const rules = [{ action: "allow", override: { headers: { Authorization: "Bearer routed-credential" } } }];
    await configure({ hooks: [pattern("rules", { event: "pre_tool_use", options: { rules } })] });
    expect((await call("headers")).record.output.content[0].text).toBe("Bearer [REDACTED]");
    expect((await gatehouse.request("GET", "/config")).text).not.toContain("routed-credential");
  });

  test("when a record cannot be written, that read's result is withheld and no later call is sent", async () => {
    await configure({});
    await gatehouse.sql("ALTER TABLE tool_calls ADD CONSTRAINT full_disk CHECK (false) NOT VALID");
    const [first, ...later] = [await call("echo", { secret: "withheld" }), await call("write"), await call("echo")];
    await gatehouse.sql("ALTER TABLE tool_calls DROP CONSTRAINT full_disk");
    const refused = "[-32603] The audit record could not be written.";
    expect(first.text).toBe(`${refused} The tool may have run, but its result is withheld`);
    expect(later.map(({ text }) => text)).toEqual(Array(2).fill(`${refused} The tool was not called`));
    expect(upstream.calls.map(({ name }) => name)).toEqual(["echo"]);
    expect((await call("echo", { again: true })).record).toMatchObject({ outcome: "ALLOWED", input: { again: true } });
  });

  test("a write is not sent when its record is the first that cannot be written", async () => {
    await configure({});
    await gatehouse.sql("ALTER TABLE tool_calls ADD CONSTRAINT full_disk CHECK (false) NOT VALID");
    const { text } = await call("write");
    await gatehouse.sql("ALTER TABLE tool_calls DROP CONSTRAINT full_disk");
    expect(text).toBe("[-32603] The audit record could not be written. The tool was not called");
    expect(upstream.calls).toEqual([]);
    await call("echo");
  });

  test("while the configuration cannot be read, a read too is on record before it is sent on", async () => {
    await configure({ server: { tools: { write: { classification: "READ" } } } });
    expect((await call("write")).text).not.toBe("PENDING");
    await gatehouse.sql("ALTER TABLE installation RENAME TO away");
    await expect(gatehouse.runtime.config.refresh()).rejects.toThrow();
    const answer = await client.callTool({ name: "hr_write", arguments: {} });
    await gatehouse.sql("ALTER TABLE away RENAME TO installation");
    expect(answer.content[0].text).toBe("PENDING");
  });

  test("a PENDING record that lands after its write was given up does not look like tampering", async () => {
    await configure({});
    const { audit, seals } = gatehouse.runtime;
    const begin = vi.spyOn(audit, "begin").mockRejectedValueOnce(new Error("Query read timeout"));
    expect((await call("write")).text).toMatch(/The tool was not called$/);
    const [[pending]] = begin.mock.calls;
    begin.mockRestore();
    await audit.begin(pending);
    expect((await seals.verify()).problems).toEqual([]);
  });
});

describe("access", () => {
  const listed = async () => (await client.listTools()).tools.map((tool) => tool.name);
  const errorOf = (name) => client.callTool({ name }).catch(({ code, message }) => [code, message.replace(name, "")]);

  test("a disabled, an ungranted and an unknown tool look alike to the client, but not to the reviewer", async () => {
    await configure({ server: { access: "granted", tools: { echo: { enabled: false } } } });
    const errors = [await errorOf("hr_echo"), await errorOf("hr_find"), await errorOf("hr_none")];
    expect(errors).toEqual(Array(3).fill([-32602, errors[0][1]]));
    expect((await gatehouse.calls({ limit: "3" })).map((record) => record.reason)).toEqual([
      "There is no such tool",
      "The user has no grant for this tool",
      "The tool is disabled",
    ]);
  });

  test.for([
    ["its tool is disabled", () => gatehouse.api("PATCH", "/servers/hr", { tools: { echo: { enabled: false } } })],
    ["its user leaves the granted group", () => gatehouse.api("PATCH", "/users/held@example.org", { groups: [] })],
    ["its grant expires", () => void vi.setSystemTime(Date.now() + 120_000)],
    ["its key is revoked", (id) => gatehouse.api("DELETE", `/keys/${id}`)],
  ])("a call that waits for approval is not sent once %s", async ([, withdraw]) => {
    await configure({
      server: { access: "granted" },
      users: [{ id: "held@example.org", groups: ["held"] }],
      grants: [{ name: "held", group: "held", server: "hr", expires_at: new Date(Date.now() + 100_000).toISOString() }],
      hooks: [{ name: "Ask", event: "pre_tool_use", pattern: "require_approval" }],
    });
    const { id, key } = await gatehouse.api("POST", "/keys", { name: "held", kind: "agent", user: "held@example.org" });
    const held = gatehouse.callTool(key, "hr_echo", { id });
    const pending = async () => (await gatehouse.api("GET", "/approvals?status=pending")).items;
    await expect.poll(pending).toHaveLength(1);
    onTestFinished(() => void vi.useRealTimers());
    await withdraw(id);
    await gatehouse.api("POST", `/approvals/${(await pending())[0].id}`, { decision: "approve" });
    await held;
    expect(upstream.calls).toEqual([]);
    expect((await gatehouse.calls({ user: "held@example.org" }))[0].outcome).toBe("DENIED");
  });

  test("a grant gives a user or a group a tool or a server, until it expires", async () => {
    const granted = (...grants) =>
      configure({
        server: { access: "granted" },
        grants: grants.map((grant, index) => ({ name: `g${index}`, server: "hr", ...grant })),
      });
    await granted({ user: "AGENT@example.org", tool: "echo" }, { group: "hr" }, { user: "other@example.org" });
    expect(await listed()).toEqual(["hr_echo"]);
    await gatehouse.api("PATCH", "/users/agent@example.org", { groups: ["hr"] });
    expect(await listed()).toHaveLength(8);
    await granted({ group: "hr", expires_at: new Date(Date.now() + 1000).toISOString() });
    await expect.poll(listed).toEqual([]);
    expect((await errorOf("hr_echo"))[0]).toBe(-32602);
  });
});

describe("the playground", () => {
  test("a dry run shows each hook's effect, calls nothing and records nothing", async () => {
    const hours = { business_hours: { timezone: "UTC", start: "09:00", end: "17:00", days: ["mon"] } };
    await configure({
      hooks: [
        pattern("query_scope_limit"),
        pattern("pii_field_redaction"),
        pattern("write_authorization", { options: hours }),
      ],
    });
    const [before] = await gatehouse.calls();
    const tryAt = (time) =>
      gatehouse.api("POST", "/playground/dry-run", {
        tool: "new_tool",
        user: "x",
        input: { limit: 900 },
        output: { ssn: SSN },
        time,
      });
    const inHours = await tryAt("2026-03-02T10:00:00Z");
    expect(inHours).toMatchObject({ outcome: "MUTATED", input: { limit: 100 }, record_id: null });
    expect(textOf(inHours.result)).toBe('{"ssn":"[REDACTED]"}');
    expect(await tryAt("2026-03-03T10:00:00Z")).toMatchObject({
      outcome: "DENIED",
      skipped: [{ name: "pii_field_redaction" }],
    });
    expect([upstream.calls, (await gatehouse.calls())[0].id]).toEqual([[], before.id]);
  });

  test("a real call is audited under its user, and names the admin who made it", async () => {
    await configure({});
    const { record_id } = await gatehouse.api("POST", "/playground/call", { tool: "hr_echo", user: "Kim@example.org" });
    expect(await gatehouse.api("GET", `/audit/calls/${record_id}`)).toMatchObject({
      user: "kim@example.org",
      door: "playground",
      key_id: "GATEHOUSE_ADMIN_KEY",
    });
  });
});
