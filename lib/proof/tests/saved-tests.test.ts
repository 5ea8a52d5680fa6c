import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { ADMIN_KEY } from "@/lib/testing/admin-client";
import { runCli } from "@/lib/testing/process";
import { startOffice } from "@/lib/testing/proof/office";

let office;
beforeAll(async () => void (office = await startOffice()));
beforeEach(() => office.reset());
afterAll(() => office.stop());

const FILES = { name: "Files", pattern: "sensitive_file_guard" };
const CAP = { name: "Cap", pattern: "query_scope_limit" };
const REDACT = { name: "Redact", pattern: "pii_field_redaction" };
const WRITES = { name: "Writes", pattern: "write_authorization" };

const testOf = (tool, expected, more = {}) => ({
  name: "Case",
  tool,
  user: "ann@example.org",
  expect: expected,
  ...more,
});
const ENV_TEST = testOf("hr_read", { outcome: "DENIED", hook: "Files" }, { input: { path: ".env" } });
const dryRun = async (document) => (await office.api("PUT", "/config?dry_run=true", document)).tests;
const results = async () => (await office.api("GET", "/test-results")).results;

test.each([
  ["holds", [FILES], ENV_TEST, true, /^The call is denied by "Files"/],
  ["lost its hook", [], ENV_TEST, false, /denied by "Files", but it is allowed\. There is no such hook$/],
  ["has its hook in shadow", [{ ...FILES, mode: "shadow" }], ENV_TEST, false, /in shadow mode$/],
  ["is filtered out", [{ ...FILES, filter: 'ctx.toolkit == "x"' }], ENV_TEST, false, /filter did not match$/],
  ["has a broken hook", [{ ...FILES, filter: "ctx.input.nope > 1" }], ENV_TEST, false, /^The hook "Files" failed/],
  [
    "has a mistyped input",
    [],
    testOf("hr_purge", { outcome: "DENIED" }, { input: { id: [1] } }),
    false,
    /^No hook stops/,
  ],
  ["names no real tool", [WRITES], testOf("hr_typo", { outcome: "DENIED" }), false, /^No server offers/],
  ["imagines its tool", [WRITES], testOf("hr_typo", { outcome: "DENIED" }, { imagined: true }), true, /denied/],
  ["is held", [{ name: "Gate", pattern: "require_approval" }], testOf("hr_pay", { outcome: "HELD" }), true, /held/],
  [
    "gets another input",
    [CAP],
    testOf("hr_lookup", { outcome: "MUTATED", input: { page_size: 50 } }, { input: { page_size: 999 } }),
    false,
    /^Expected the input at \/page_size to be 50, but it is 100$/,
  ],
  [
    "leaks",
    [REDACT],
    testOf("hr_lookup", { outcome: "MUTATED", absent: ["AB123"] }, { output: { ssn: "1", passport: "AB123" } }),
    false,
    /^The client would get "AB123"$/,
  ],
])("a test that %s", async (_case, hooks, saved, passed, message) => {
  expect(await dryRun({ hooks, tests: [saved] })).toEqual([
    { name: "Case", passed, message: expect.stringMatching(message) },
  ]);
  expect([office.upstream.calls, await office.calls()]).toEqual([[], []]);
});

test("a dry run judges by the draft's servers and users, even those that are new", async () => {
  await office.apply({ hooks: [WRITES], tests: [testOf("hr_pay", { outcome: "DENIED" })] });
  const [hr] = office.servers;
  const passes = async (document) => (await dryRun(document))[0].passed;
  expect(await passes({ servers: [{ ...hr, tools: { pay: { classification: "READ" } } }] })).toBe(false);
  expect(await passes({ servers: [{ ...hr, prefix: "people_" }] })).toBe(false);

  const fresh = { name: "my_crm", url: hr.url, tools: { wipe: { classification: "DANGEROUS" } } };
  const filter = 'ctx.toolkit == "my_crm" && ctx.classification == "DANGEROUS" && "temps" in ctx.user.groups';
  const document = {
    servers: [fresh],
    hooks: [{ ...WRITES, filter }],
    tests: [testOf("my_crm_wipe", { outcome: "DENIED" })],
  };
  expect(await passes(document)).toBe(false);
  expect(await passes({ ...document, users: [{ id: "ann@example.org", groups: ["temps"] }] })).toBe(true);
  expect(await results()).toMatchObject([{ passed: true }]);
});

test("tests follow a change that is made any other way", async () => {
  await office.apply({ hooks: [FILES], tests: [ENV_TEST] });
  expect(await results()).toMatchObject([{ passed: true }]);
  await office.api("PATCH", "/hooks/Files", { enabled: false });
  expect(await results()).toMatchObject([{ passed: false, message: expect.stringContaining("switched off") }]);
});

test("`apply --dry-run` fails with a test", async () => {
  await office.apply({ hooks: [FILES], tests: [ENV_TEST] });
  const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-tests-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(path.join(folder, "policy.yaml"), "version: 1\nhooks: []\n");
  const env = { GATEHOUSE_URL: office.url, GATEHOUSE_ADMIN_KEY: ADMIN_KEY };
  const { code, stdout } = await runCli(["apply", "policy.yaml", "--dry-run"], env, folder);
  expect([code, stdout]).toEqual([1, expect.stringContaining("Test failed: Case: Expected the call to be denied")]);
});

test("a test that could check nothing is refused", async () => {
  const reply = await office.request("POST", "/tests", testOf("hr_read", { outcome: "MUTATED", absent: ["x"] }));
  expect(reply.body.error.issues).toMatchObject([{ path: "expect.absent" }]);
});

describe("saving", () => {
  const save = (source) => office.request("POST", "/tests/from-call", source);
  async function saveCall(tool, input = {}) {
    await office.call("ann", tool, input);
    return save({ record_id: (await office.calls())[0].id });
  }

  test("records become tests that pass now and fail without their hooks", async () => {
    const gate = {
      name: "Gate",
      pattern: "require_approval",
      options: { wait_s: 0 },
      filter: 'ctx.tool_name == "hr_pay"',
    };
    await office.apply({ hooks: [FILES, CAP, REDACT, gate] });
    await saveCall("read", { path: ".env" });
    await saveCall("read", { path: "a.txt" });
    await saveCall("read", { path: "b.txt" });
    await saveCall("pay");
    const { body } = await saveCall("lookup", { page_size: 5000 });
    expect(body.expect).toMatchObject({ input: { page_size: 100 }, output: { rows: [{ ssn: "[REDACTED]" }] } });
    expect(JSON.stringify(body)).not.toContain("512-44");

    expect((await results()).filter(({ passed }) => passed)).toHaveLength(5);
    const failing = async (hooks) => (await dryRun({ hooks })).filter(({ passed }) => !passed).map(({ name }) => name);
    expect(await failing([CAP])).toEqual(["hr_lookup is changed", "hr_pay is held for approval", "hr_read is denied"]);
  });

  test.each([
    [{ pattern: "credit_card_blocking" }, "4242 4242 4242 4242", "DENIED"],
    [
      { pattern: "pii_detection", event: "pre_tool_use", options: { mode: "block", types: ["ssn"] } },
      "512-44-0193",
      "DENIED",
    ],
    [{ pattern: "pii_detection", event: "post_tool_use", options: { mode: "block" } }, "kim@corp.test", "DENIED"],
    [{ pattern: "pii_detection", event: "pre_tool_use" }, "kim@corp.test", "MUTATED"],
    [{ pattern: "pii_detection", event: "post_tool_use" }, "512-44-0193", "MUTATED"],
  ])("a record of %j becomes a test without its secret", async (hook, secret, outcome) => {
    await office.apply({ hooks: [{ name: "Scan", ...hook }] });
    const { body, text } = await saveCall("read", { path: secret });
    expect(body.expect).toMatchObject({ outcome, hook: "Scan" });
    expect(text).not.toContain(secret);
    expect([await results(), await dryRun({ hooks: [] })]).toMatchObject([[{ passed: true }], [{ passed: false }]]);
  });

  test("a dry run keeps its time, and its made-up tool", async () => {
    await office.apply({ hooks: [{ ...WRITES, options: { business_hours: { timezone: "UTC" } } }] });
    const call = { tool: "crm_wipe", user: "ann@example.org", time: "2025-06-07T10:00:00Z" };
    expect((await save({ call })).body).toMatchObject({
      ...call,
      imagined: true,
      expect: { outcome: "DENIED", hook: "Writes" },
    });
    expect(await results()).toMatchObject([{ passed: true }]);
  });

  test("a call that was denied and no longer is becomes a failing test", async () => {
    await office.apply({ hooks: [FILES] });
    await office.call("ann", "read", { path: ".env" });
    await office.apply({ hooks: [] });
    await save({ record_id: (await office.calls())[0].id });
    expect(await results()).toMatchObject([{ name: "hr_read is denied", passed: false }]);
  });

  test("a record that cannot be repeated says why", async () => {
    const block = {
      name: "Block",
      event: "post_tool_use",
      pattern: "rules",
      options: { rules: [{ output_match: "rows", action: "deny" }] },
    };
    await office.apply({ hooks: [block] });
    expect((await saveCall("lookup")).body.error.message).toMatch(/does not hold the output/);
    await office.apply({ hooks: [{ name: "Limit", pattern: "rate_limit", options: { max_calls: 1, window_s: 600 } }] });
    await office.call("ann", "pay");
    expect((await saveCall("pay")).body.error.message).toMatch(/^A rate limit denied/);
    expect(await results()).toEqual([]);
  });
});
