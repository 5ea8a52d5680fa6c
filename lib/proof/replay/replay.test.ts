import fc from "fast-check";
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { listen } from "@/lib/testing/mcp/listen";
import { startOffice } from "@/lib/testing/proof/office";

let office;
beforeAll(async () => void (office = await startOffice()));
beforeEach(() => office.reset());
afterAll(() => office.stop());

const replay = (hook, period = {}) => office.api("POST", "/hooks/replay", { hook, ...period });
const denyWhen = (when) => ({
  event: "pre_tool_use",
  pattern: "rules",
  options: { rules: [{ when, action: "deny" }] },
});
const FILES = { name: "Files", pattern: "sensitive_file_guard" };
const REDACT = { name: "Redact", pattern: "pii_field_redaction" };

/** Copies the one record there is to each of these times. */
async function repeatAt(times: string[]) {
  await office.sql(`
    CREATE TEMP TABLE copies AS SELECT call.*, at FROM tool_calls call, unnest('{${times}}'::timestamptz[]) at;
    UPDATE copies SET id = gen_random_uuid(), time = at;
    ALTER TABLE copies DROP at;
    DELETE FROM tool_calls;
    INSERT INTO tool_calls SELECT * FROM copies`);
}

test("says what a draft would have denied, and leaves no trace", async () => {
  for (const [user, path] of [
    ["ann", ".env"],
    ["ann", "a.txt"],
    ["bob", "id_rsa"],
    ["bob", ".env"],
  ]) {
    await office.call(user, "read", { path });
  }
  await office.call("ann", "no_such_tool");
  const { version } = office.runtime.config.current;

  const result = await replay({ ...FILES, mode: "shadow", enabled: false });
  expect(result).toMatchObject({ examined: 5, allowed: 1, mutated: 0, denied: 3, errors: 0, not_reached: 1 });
  expect(result.users.denied).toBe(2);
  expect(result.samples[0]).toMatchObject({ user: "bob@example.org", status: "DENIED", before: { path: ".env" } });
  expect([office.upstream.calls.length, (await office.calls()).length]).toEqual([4, 5]);
  expect((await office.runtime.config.refresh()).version).toBe(version);
});

test("counts the calls that its filter fails on among those it would stop", async () => {
  await office.call("ann", "read", { path: ".env" });
  for (const user of ["ann", "bob"]) await office.call(user, "lookup");
  const result = await replay({ ...FILES, filter: 'ctx.input.path != ""' });
  expect(result).toMatchObject({ denied: 1, errors: 2, refusals: { calls: 3, users: 2, already_denied: 0 } });
});

test("names the fields that it would have changed, with both sides of the diff", async () => {
  await office.call("ann", "lookup");
  await office.call("ann", "read", { path: "a" });
  const result = await replay(REDACT);
  expect(result).toMatchObject({ mutated: 1, allowed: 1, changed_fields: [{ path: "/rows/*/ssn", calls: 1 }] });
  expect(result.samples).toMatchObject([
    { before: { rows: [{ ssn: "512-44-0193" }] }, after: { rows: [{ ssn: "[REDACTED]" }] } },
  ]);
});

test("keeps to the hook's filter, project and event", async () => {
  await office.apply({ projects: [{ name: "other" }] });
  await office.call("ann", "purge");
  await office.call("bob", "pay");
  const writes = { pattern: "write_authorization" };
  expect(await replay({ ...writes, filter: 'ctx.user.id == "bob@example.org"' })).toMatchObject({
    denied: 1,
    matched: 1,
  });
  expect(await replay({ ...writes, project: "other" })).toMatchObject({ allowed: 2, matched: 0 });
  const hide = { event: "access", pattern: "rules", options: { rules: [{ tool: "purge", action: "deny" }] } };
  expect(await replay(hide)).toMatchObject({ denied: 1, allowed: 1 });
  expect(await replay({ ...writes, filter: "ctx.input.amount > 5" })).toMatchObject({ errors: 2 });
});

test("says which records it cannot judge, unless the hook needs no payload", async () => {
  await office.call("ann", "pay", { amount: 900, to: "x".repeat(70_000) });
  await office.apply({ hooks: [{ name: "Cap", pattern: "query_scope_limit", options: { fields: ["amount"] } }] });
  await office.call("ann", "pay", { amount: 900 });
  await office.apply({ hooks: [], settings: { audit_payloads: false } });
  await office.call("ann", "pay", { amount: 900 });

  for (const hook of [denyWhen("ctx.input.amount > 500"), denyWhen("!has(ctx.input.amount)"), FILES]) {
    const unjudged_by_cause = { cut: 1, redacted: 1, not_kept: 1 };
    expect(await replay(hook)).toMatchObject({ allowed: 0, denied: 0, errors: 0, unjudged: 3, unjudged_by_cause });
  }
  expect(await replay({ pattern: "write_authorization" })).toMatchObject({ denied: 3, unjudged: 0 });
  const forOthers = denyWhen('ctx.user.id == "bob@example.org" && ctx.input.amount > 500');
  expect(await replay(forOthers)).toMatchObject({ allowed: 3, unjudged: 0 });
});

test("counts what a scanner finds in a redacted output, but takes no comfort from finding nothing", async () => {
  await office.apply({ hooks: [REDACT, FILES] });
  await office.call("ann", "lookup");
  await office.call("ann", "read", { path: ".env" });
  expect(await replay("Redact")).toMatchObject({ allowed: 0, unjudged: 1, not_reached: 1 });
  expect(await replay({ ...REDACT, options: { fields: ["email"] } })).toMatchObject({ mutated: 1, unjudged: 0 });
});

test("warns when an edit would let through what the saved hook denied", async () => {
  await office.apply({ hooks: [FILES] });
  await office.call("ann", "read", { path: ".env" });
  await office.call("ann", "read", { path: "a.pem" });
  const result = await replay({ ...FILES, options: { patterns: ["*.pem"] } });
  expect(result).toMatchObject({ denied: 1, already_denied: 1, newly_allowed: 1 });
  expect(result.samples.at(-1)).toMatchObject({ status: "ALLOWED", outcome: "DENIED", before: { path: ".env" } });
});

test("judges time by the call's own", async () => {
  await office.call("ann", "pay");
  await repeatAt(["2025-06-02T10:00Z", "2025-06-02T18:00Z", "2025-06-07T10:00Z"]);
  const hook = { pattern: "write_authorization", options: { business_hours: { timezone: "UTC" } } };
  expect(await replay(hook)).toMatchObject({ allowed: 1, denied: 2 });
  expect(await replay(hook, { since: "2025-06-02T10:00:00Z", until: "2025-06-02T18:00:00Z" })).toMatchObject({
    examined: 1,
    allowed: 1,
  });
});

test("simulates a rate limit without using it up, and asks nobody for approval", async () => {
  await office.call("ann", "pay");
  await repeatAt(["00:00", "00:10", "00:20", "00:59", "01:00", "01:05", "01:10"].map((at) => `2025-06-02T10:${at}Z`));
  const limit = { name: "Limit", pattern: "rate_limit", options: { max_calls: 2, window_s: 60, per: "user" } };
  await office.apply({ hooks: [limit] });
  const { samples } = await replay("Limit");
  expect(samples.map(({ time }) => time.slice(14, 19))).toEqual(["01:05", "00:59", "00:20"]);
  expect([await office.call("ann", "pay"), await office.call("ann", "pay")]).toEqual(["Paid", "Paid"]);

  expect(await replay({ pattern: "require_approval" })).toMatchObject({ denied: 9 });
  expect((await office.api("GET", "/approvals")).items).toEqual([]);
});

test("runs functions, but reaches no extension and allows no fetch", async () => {
  let requests = 0;
  const service = await listen((_request, response) => response.end(String(++requests)));
  onTestFinished(service.stop);
  const source = `export default async ({ input }) => {
    if (input.to) await fetch("${service.origin}").catch(() => {});
    return { deny: input.amount > 500 };
  }`;
  await office.apply({
    functions: [{ name: "check", source, allowed_hosts: [new URL(service.origin).host] }],
    extensions: [{ name: "dlp", endpoints: { pre: service.origin } }],
  });
  for (const input of [{ amount: 1 }, { amount: 900 }, { to: "acme" }, { to: "x".repeat(70_000) }])
    await office.call("ann", "pay", input);
  await office.call("ann", "lookup");

  const filter = 'ctx.tool_name == "hr_pay"';
  const byFunction = await replay({ event: "pre_tool_use", function: "check", filter });
  expect(byFunction).toMatchObject({ allowed: 2, denied: 1, errors: 0, unjudged_by_cause: { network: 1, cut: 1 } });
  const byExtension = await replay({ event: "pre_tool_use", extension: "dlp", filter });
  expect(byExtension).toMatchObject({ allowed: 1, unjudged_by_cause: { extension: 4 } });
  expect(requests).toBe(0);
});

test("agrees with what the same hooks did to the same calls in shadow mode", async () => {
  const hooks = [
    FILES,
    REDACT,
    { name: "Cap", pattern: "query_scope_limit" },
    { name: "Cards", pattern: "credit_card_blocking" },
    { name: "Personal", event: "post_tool_use", pattern: "pii_detection" },
    { name: "Large", ...denyWhen("ctx.input.page_size > 50") },
    { name: "Limit", pattern: "rate_limit", options: { max_calls: 4, window_s: 3600, per: "user_and_tool" } },
  ];
  await office.apply({ hooks: hooks.map((hook) => ({ ...hook, mode: "shadow" })) });
  const path = fc.oneof(fc.constantFrom(".env", "4111 1111 1111 1111", "a@example.org", "\0"), fc.string());
  const input = fc.record({ path, page_size: fc.integer({ min: -9, max: 300 }) }, { requiredKeys: ["path"] });
  const calls = fc.tuple(fc.constantFrom("ann", "bob"), fc.constantFrom("read", "read", "lookup"), input);
  await Promise.all(fc.sample(calls, { seed: 8, numRuns: 40 }).map((call) => office.call(...call)));

  for (const { name, shadow } of (await office.api("GET", "/hook-health")).hooks) {
    const { matches: matched, denials: denied, mutations: mutated, errors } = shadow;
    expect(denied + mutated, name).toBeGreaterThan(0);
    expect(await replay(name), name).toMatchObject({ matched, denied, mutated, errors, unjudged: 0 });
  }
});

test("reads every page, streams progress, and stops when cancelled", async () => {
  await office.call("ann", "read", { path: ".env" });
  await repeatAt(Array(1500).fill("2025-06-02T10:00Z"));
  const { text } = await office.request("POST", "/hooks/replay?stream=true", { hook: FILES });
  const events = text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(events[0]).toEqual({ type: "progress", examined: 0, total: 1500 });
  expect(events.at(-1).result).toMatchObject({ examined: 1500, denied: 1500, stopped: null });
  expect(events.at(-1).result.samples).toHaveLength(10);

  const cancel = new AbortController();
  let last;
  for await (last of await office.runtime.proof.replay(
    { hook: FILES },
    { actor: "test", mayUseSecrets: true },
    cancel.signal,
  ))
    cancel.abort();
  expect(last.result).toMatchObject({ examined: 0, stopped: "It was cancelled" });
});

test.each([
  [{ hook: { ...FILES, filter: "ctx.tool ==" } }, "hook.filter"],
  [{ hook: { pattern: "query_scope_limit", options: { max: 0 } } }, "hook.options.max"],
  [{ hook: { event: "pre_tool_use", function: "missing" } }, "hook.function"],
  [{ hook: "Missing" }, "hook"],
  [{ hook: FILES, since: "2025-02-01T00:00:00Z", until: "2025-01-01T00:00:00Z" }, "until"],
])("refuses %j at %s", async (body, path) => {
  const reply = await office.request("POST", "/hooks/replay", body);
  expect([reply.status, reply.body.error.issues[0].path]).toEqual([400, path]);
});
