import { describe, expect, onTestFinished, test, vi } from "vitest";
import { sweepTokens } from "@/lib/hooks/tokens/sweep";
import { rotateDataKey } from "@/lib/server/rotate-data-key";
import { dumpTables } from "@/lib/testing/at-rest/search";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { textOf } from "@/lib/testing/mcp";
import { FRIEND, READS, RIVAL, TOKEN, tokenizer, useTokenScene } from "@/lib/testing/tokens";

const scene = useTokenScene();
const stored = async () => (await scene.gatehouse.sql("SELECT count(*)::int FROM token_values"))[0].count;
const rules = (name, ...list) => ({ name, event: "pre_tool_use", pattern: "rules", options: { rules: list } });

describe("a token", () => {
  test("is the same for one value and user on every replica, and means nothing to another user", async () => {
    const { read, call, other, crm, lastAt, gatehouse } = await scene.tokens([tokenizer()]);
    const token = await read(FRIEND);
    expect(token).toMatch(/^\[EMAIL_[\da-f]{12}\]$/);
    await vi.waitFor(() => expect(scene.offered(other)).toContain("crm_get"));
    expect(await read(`Write to ${FRIEND}.`, { at: other })).toBe(`Write to ${token}.`);

    const as = await gatehouse.agentKey("someone.else@example.org");
    expect(await read(FRIEND, { as })).not.toBe(token);
    await call("crm_send", { to: token }, { as });
    expect(lastAt(crm)).toEqual({ to: token });
    expect(await call("crm_send", { to: token }, { at: other })).toBe(JSON.stringify({ sent: { to: token } }));
    expect(lastAt(crm)).toEqual({ to: FRIEND });
  });

  test("is all that any table or export holds, and the record says that it was restored", async () => {
    const { read, call, record, gatehouse } = await scene.tokens([tokenizer()]);
    const token = await read(FRIEND);
    await call("crm_send", { to: token, text: `Hello ${token}` });
    expect(await record()).toMatchObject({
      outcome: "MUTATED",
      input: { to: token, text: `Hello ${token}` },
      restored_tokens: [token],
      hooks: [{ name: "Tokens", event: "pre_tool_use", reason: "Restored 1 token" }, { status: "ALLOWED" }],
    });
    const exported = await gatehouse.request("GET", "/audit/export?format=sealed");
    expect(JSON.stringify(await dumpTables(gatehouse)) + exported.text).not.toContain("imogen");
    expect((await gatehouse.api("POST", "/audit/verify")).problems).toEqual([]);
  });

  test("expires unless it is used, and its value is then erased", async () => {
    const { read, call, crm, lastAt, gatehouse } = await scene.tokens([tokenizer({ expires_s: 600 })]);
    const age = () => gatehouse.sql("UPDATE token_values SET due_at = due_at - interval '400 seconds'");
    const [used, idle] = (await read([FRIEND, RIVAL])).match(TOKEN);
    await age();
    await call("crm_find", { who: used });
    await age();
    expect(await call("crm_send", { to: idle })).toContain(`The token ${idle} has expired`);
    await sweepTokens(gatehouse.runtime.database.pool);
    expect(await gatehouse.sql("SELECT sealed FROM token_values WHERE token = $1", [idle])).toEqual([{ sealed: null }]);
    expect(await call("crm_send", { to: idle })).toContain("has expired");
    await call("crm_find", { used, idle });
    expect(lastAt(crm)).toEqual({ used: FRIEND, idle });

    expect(await read(RIVAL)).toBe(idle);
    await call("crm_send", { to: idle });
    expect(lastAt(crm)).toEqual({ to: RIVAL });
  });

  test("is not given when it cannot be stored, nor passed on when it cannot be looked up", async () => {
    const { read, call, crm, gatehouse } = await scene.tokens([tokenizer()]);
    const token = await read(FRIEND);
    await gatehouse.sql("ALTER TABLE token_values RENAME TO away; ALTER TABLE given_placeholders RENAME TO gone");
    onTestFinished(async () => {
      await gatehouse.sql("ALTER TABLE away RENAME TO token_values; ALTER TABLE gone RENAME TO given_placeholders");
    });
    expect(await read(RIVAL)).toMatch(/could not be stored\. The tool ran, but its result was withheld/);
    expect(await call("crm_send", { to: token })).toMatch(/could not be looked up/);
    expect(crm.calls.map(({ name }) => name)).toEqual(["get", "get"]);
    expect(await call("crm_send", { text: "A clean call reads no table" })).toContain("sent");
  });

  test("is not stored by a shadow hook or a dry run, which shows none that is real", async () => {
    const { read, setHooks, user, gatehouse } = await scene.tokens([tokenizer({}, { mode: "shadow" })]);
    const before = await stored();
    expect(await read(FRIEND)).toBe(FRIEND);
    await setHooks([tokenizer()]);
    const run = await gatehouse.api("POST", "/playground/dry-run", { tool: "crm_get", user, output: FRIEND });
    expect([textOf(run.result), await stored()]).toEqual([expect.stringMatching(TOKEN), before]);
    expect(await read(FRIEND)).not.toBe(textOf(run.result));
  });

  test("goes with its user", async () => {
    const { read, user, gatehouse } = await scene.tokens([tokenizer()]);
    const token = await read(FRIEND);
    await gatehouse.api("DELETE", `/users/${user}`);
    expect(await gatehouse.sql("SELECT FROM token_values WHERE token = $1", [token])).toEqual([]);
  });

  test("outlasts a restart and a new data key, under which its value gets another", async () => {
    const crm = await scene.upstream({ tools: { get: () => FRIEND, send: () => "sent" } });
    let gatehouse = await startGatehouse();
    onTestFinished(() => gatehouse.stop());
    await gatehouse.apply({ servers: [{ name: "crm", url: crm.url }], hooks: [tokenizer()] });
    const key = await gatehouse.agentKey();
    const get = async () => textOf((await gatehouse.callTool(key, "crm_get")).result);
    const restart = async (between?) => {
      await gatehouse.stop();
      await between?.();
      gatehouse = await startGatehouse({ DATABASE_URL: gatehouse.databaseUrl });
    };
    const token = await get();
    await restart();
    expect(await get()).toBe(token);
    await restart(() => rotateDataKey(gatehouse.runtime.settings, gatehouse.databaseUrl, "test"));
    await gatehouse.callTool(key, "crm_send", { to: token });
    expect(crm.calls.at(-1).input).toEqual({ to: FRIEND });
    expect(await get()).not.toBe(token);
  });

  test("is one of thousands that go out and come back", async () => {
    const { read, call, crm, lastAt } = await scene.tokens([tokenizer()]);
    const text = Array.from({ length: 4500 }, (_, index) => `${index},member${index}@club.example`).join("\n");
    const masked = await read(text);
    expect(new Set(masked.match(TOKEN)).size).toBe(4500);
    expect(await call("crm_send", { text: masked })).toBe(JSON.stringify({ sent: { text: masked } }));
    expect(lastAt(crm)).toEqual({ text });
  });
});

describe("restore", () => {
  test("allows only the servers that a value came from, unless it says otherwise", async () => {
    const { read, call, mail, lastAt, record } = await scene.tokens([tokenizer()]);
    const token = await read(FRIEND);
    await call("mail_send", { to: token });
    expect([lastAt(mail), (await record()).restored_tokens]).toEqual([{ to: token }, []]);
    await read(FRIEND, { server: "mail" });
    await call("mail_send", { to: token });
    expect(lastAt(mail)).toEqual({ to: FRIEND });
  });

  test("sees the real input, and says no when it fails", async () => {
    const restore = 'ctx.toolkit == "mail" && !ctx.input.to.endsWith("@rival.example")';
    const { read, call, mail, lastAt } = await scene.tokens([tokenizer({ restore })]);
    const [friend, rival] = (await read([FRIEND, RIVAL])).match(TOKEN);
    for (const [input, got] of [[{ to: rival, text: friend }], [{ text: friend }], [{ to: friend }, { to: FRIEND }]]) {
      await call("mail_send", input);
      expect(lastAt(mail)).toEqual(got ?? input);
    }
  });

  test("is that of any hook that gave the token, as it is now", async () => {
    const fromCrm = tokenizer({ restore: "false" }, { filter: 'ctx.toolkit == "crm"' });
    const fromMail = (more = {}) =>
      tokenizer({ restore: "true" }, { name: "Mail", filter: 'ctx.toolkit == "mail"', ...more });
    const { read, call, crm, lastAt, setHooks } = await scene.tokens([fromCrm, fromMail()]);
    const who = await read(FRIEND);
    const arrives = async () => (await call("crm_find", { who }), lastAt(crm).who);
    expect(await arrives()).toBe(who);
    await read(FRIEND, { server: "mail" });
    expect(await arrives()).toBe(FRIEND);
    for (const changed of [
      [fromMail({ enabled: false })],
      [fromMail({ mode: "shadow" })],
      [fromMail({ options: {} })],
      [],
    ]) {
      await setHooks([fromCrm, ...changed]);
      expect(await arrives()).toBe(who);
    }
  });

  test("is judged on the server that the call is routed to", async () => {
    const route = (from, server) => ({ toolkit: from, tool: "send", action: "allow", override: { server } });
    const swap = rules("Swap", route("crm", "mail"), route("mail", "crm"));
    const { read, call, crm, mail, lastAt, record } = await scene.tokens([tokenizer(), swap]);
    const token = await read(FRIEND);
    await call("crm_send", { to: token });
    expect([lastAt(mail), (await record()).restored_tokens]).toEqual([{ to: token }, []]);
    await call("mail_send", { to: token });
    expect(lastAt(crm)).toEqual({ to: FRIEND });
  });

  test("keeps from that server what a function made of the value", async () => {
    const source = "export default ({ input }) => ({ input: { to: btoa(input.to) } })";
    const route = rules("Route", { tool: "send", action: "allow", override: { server: "mail" } });
    const encode = { name: "Encode", event: "pre_tool_use", function: "encode", filter: "has(ctx.input.to)" };
    const { read, call, mail, record } = await scene.tokens([tokenizer(), encode, route], {
      functions: [{ name: "encode", source }],
    });
    expect(await call("crm_send", { to: await read(FRIEND) })).toMatch(/^\[-32000\] A hook changed a call with tokens/);
    expect([mail.calls, (await record()).input_state]).toEqual([[], "omitted"]);
  });

  test.each([
    ["a broken expression", tokenizer({ restore: "ctx.output == 1" }), "options.restore", /only after the call/],
    ["tokens before the call", tokenizer({}, { event: "pre_tool_use" }), "options.mode", /only on post_tool_use/],
  ])("%s is refused at save", async (_name, hook, path, message) => {
    const { status, body } = await scene.gatehouse.request("POST", "/hooks", { ...hook, name: "New" });
    expect([status, body.error.issues]).toEqual([400, [{ path, message: expect.stringMatching(message) }]]);
  });
});

describe("the tool's schema", () => {
  const properties = {
    to: { type: "string", pattern: "@partner\\.example$" },
    badge: { anyOf: [{ type: "integer" }, { type: "null" }] },
    code: { type: "string" },
  };
  const tools = {
    put: { inputSchema: { type: "object", properties, additionalProperties: false }, handler: () => "ok" },
  };
  const badges = { custom_patterns: [{ name: "badge number", pattern: "\\b77\\d{5}\\b" }] };

  test("judges the real value, and its errors do not quote it", async () => {
    const { read, call } = await scene.tokens([tokenizer()], {}, { tools });
    const [friend, rival] = (await read([FRIEND, RIVAL])).match(TOKEN);
    expect(await call("crm_put", { to: friend })).toBe("ok");
    expect(await call("crm_put", { to: rival })).toMatch(/^\[-32602\] Invalid input: to must match/);
    expect(await call("crm_put", { [rival]: 1 })).toBe(`[-32602] Invalid input: ${rival} is not a known field`);
  });

  test("decides whether a number goes back as one", async () => {
    const { read, call, crm, lastAt } = await scene.tokens([tokenizer(badges)], {}, { tools });
    const [number, text] = (await read({ one: 7712345, other: "7754321" })).match(TOKEN);
    expect(number).toMatch(/^\[BADGE_NUMBER_/);
    await call("crm_put", { badge: text, code: number });
    expect(lastAt(crm)).toEqual({ badge: 7754321, code: "7712345" });
    expect(await call("crm_send", { number, text })).toBe(JSON.stringify({ sent: { number, text } }));
    expect(lastAt(crm)).toEqual({ number: 7712345, text: "7754321" });
  });
});

describe("a field's token", () => {
  const fields = { name: "Fields", pattern: "pii_field_redaction", filter: 'ctx.upstream_name == "get"' };
  const options = { mode: "tokenize", fields: ["baseSalary", "home_address", "bonus"] };
  const person = {
    base_salary: 91250,
    homeAddress: { street: "4 Weir Lane", mail: FRIEND },
    bonus: null,
    note: "Gets 91250",
  };
  const asResult = (data) => ({
    content: [{ type: "text", text: JSON.stringify(data, null, 2) }],
    structuredContent: data,
  });

  test("goes back as the number, object or null that it was, and is masked again whole", async () => {
    const tools = { save: asResult };
    const { read, call, crm, lastAt, record } = await scene.tokens([{ ...fields, options }], {}, { tools });
    const seen = JSON.parse(await read(asResult(person)));
    expect(seen).toEqual({
      base_salary: expect.stringMatching(/^\[BASE_SALARY_/),
      homeAddress: expect.stringMatching(/^\[HOME_ADDRESS_/),
      bonus: expect.stringMatching(/^\[BONUS_/),
      note: `Gets ${seen.base_salary}`,
    });
    expect((await record()).output.structuredContent).toEqual(seen);
    expect(JSON.parse(await call("crm_save", seen))).toEqual({ ...seen, bonus: null });
    expect(lastAt(crm)).toEqual(person);
    expect(await record()).toMatchObject({ input: seen, output: { structuredContent: { ...seen, bonus: null } } });
  });

  test("may stand for a value that holds another hook's token", async () => {
    const { read, call, crm, lastAt } = await scene.tokens([tokenizer({}, { priority: 1 }), { ...fields, options }]);
    await call("crm_send", JSON.parse(await read(person)));
    expect(lastAt(crm)).toEqual(person);
  });
});

describe("an echo", () => {
  const onlyGet = tokenizer({ restore: "true" }, { filter: 'ctx.tool_name == "crm_get"' });
  const tools = {
    shout: ({ to }) => `SENT TO ${to.toUpperCase()} at /outbox?to=${encodeURIComponent(to)}`,
    fail({ to }) {
      throw new Error(`No mailbox ${to}`);
    },
    typed: { ...READS, outputSchema: { type: "object" }, handler: () => "" },
  };

  test("is masked in results and errors that no hook matches", async () => {
    const { read, call } = await scene.tokens([onlyGet], {}, { tools });
    const to = await read(FRIEND);
    expect(await call("mail_shout", { to })).toBe(`SENT TO ${to} at /outbox?to=${to}`);
    expect(await call("mail_fail", { to })).toBe(`[-32603] No mailbox ${to}`);
  });

  test("cannot break an output schema, since clients are told none", async () => {
    const { key } = await scene.tokens([onlyGet], {}, { tools });
    const listed = await (await scene.client({}, key)).listTools();
    expect(listed.tools.find(({ name }) => name === "mail_typed")).not.toHaveProperty("outputSchema");
  });

  test("is not expected of a server that no value comes from or goes to", async () => {
    const { key } = await scene.tokens([{ ...onlyGet, options: { mode: "tokenize" } }], {}, { tools });
    const listed = await (await scene.client({}, key)).listTools();
    expect(listed.tools.filter(({ outputSchema }) => outputSchema).map(({ name }) => name)).toEqual(["mail_typed"]);
  });

  test("keeps its token under a hook that redacts, and does not hide a longer value from it", async () => {
    const redact = tokenizer({ mode: "redact" }, { name: "Redact", filter: 'ctx.toolkit == "mail"' });
    const both = { both: ({ to }) => `${to} and not${to}` };
    const { read, call } = await scene.tokens([onlyGet, redact], {}, { tools: both });
    const to = await read(FRIEND);
    expect(await call("mail_both", { to })).toBe(`${to} and [EMAIL_REDACTED]`);
  });
});
