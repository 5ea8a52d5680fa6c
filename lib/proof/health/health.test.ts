import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { listen } from "@/lib/testing/mcp/listen";
import { startOffice } from "@/lib/testing/proof/office";

let office;
beforeAll(async () => void (office = await startOffice()));
beforeEach(() => office.reset());
afterAll(() => office.stop());

const health = () => office.api("GET", "/hook-health");
const warningsOf = async (kind) =>
  (await health()).warnings.filter((each) => each.kind === kind).map(({ message }) => message);
async function warningsFor(kind, ...hooks) {
  await office.apply({ hooks: hooks.map((hook, index) => ({ name: `Hook ${index + 1}`, ...hook })) });
  return warningsOf(kind);
}
const rules = (...list) => ({
  event: "pre_tool_use",
  pattern: "rules",
  options: { rules: list.map((rule) => ({ action: "deny", ...rule })) },
});
const files = (filter?) => ({ pattern: "sensitive_file_guard", filter });
const WRITES = { pattern: "write_authorization" };
const expected = (pattern) => (pattern ? [expect.stringMatching(pattern)] : []);

test("a shadow hook changes and blocks nothing, even when it fails, and is counted apart", async () => {
  const shadow = [
    { name: "Files", ...files() },
    { name: "Redact", pattern: "pii_field_redaction" },
    { name: "Broken", ...files("ctx.input.nope > 1") },
  ].map((hook) => ({ ...hook, mode: "shadow" }));
  await office.apply({ hooks: shadow });
  expect(await office.call("ann", "read", { path: ".env" })).toBe("Contents of .env");
  expect(await office.call("ann", "lookup")).toContain("512-44-0193");
  await office.api("PATCH", "/hooks/Files", { mode: "enforce" });
  expect(await office.call("ann", "read", { path: ".env" })).toMatch(/^\[-32000\]/);

  const stats = Object.fromEntries((await health()).hooks.map((hook) => [hook.name, hook]));
  expect(stats).toMatchObject({
    Files: { shadow: { matches: 2, denials: 1 }, enforced: { matches: 1, denials: 1 } },
    Redact: { shadow: { matches: 2, mutations: 1 }, enforced: { matches: 0 } },
    Broken: { shadow: { denials: 0, errors: 3, refusals: 3 } },
  });
  expect(stats.Files.max_ms).toBeGreaterThanOrEqual(stats.Files.average_ms);
  expect(await warningsOf("failing")).toEqual([]);
});

test.each(["shadow", "enforce"])("in %s mode, failures are refusals unless they fail open", async (mode) => {
  const down = await listen((_request, response) => response.writeHead(500).end());
  onTestFinished(down.stop);
  const hook = { name: "Ask", event: "pre_tool_use", extension: "dlp", filter: "ctx.input.amount > 1", mode };
  await office.apply({
    extensions: [{ name: "dlp", endpoints: { pre: down.origin } }],
    hooks: [{ ...hook, failure_mode: "open" }],
  });
  await office.call("ann", "pay", { amount: 5 });
  await office.call("ann", "pay");
  const countsNow = async () => (await health()).hooks[0][mode === "shadow" ? mode : "enforced"];
  expect(await countsNow()).toMatchObject({ denials: 0, errors: 2, refusals: 1 });
  await office.apply({ hooks: [hook] });
  expect((await countsNow()).refusals).toBe(mode === "shadow" ? 2 : 1);
});

test("warns of a hook that fails, open or closed", async () => {
  const down = await listen((_request, response) => response.writeHead(500).end());
  onTestFinished(down.stop);
  await office.apply({
    extensions: [{ name: "dlp", endpoints: { pre: down.origin } }],
    hooks: [
      { name: "Ask", event: "pre_tool_use", extension: "dlp", failure_mode: "open" },
      { name: "Broken", ...files("ctx.input.amount > 1") },
    ],
  });
  expect(await warningsOf("failing_open")).toEqual([]);
  await office.call("ann", "pay", { amount: 5 });
  await office.call("ann", "pay");
  expect(await warningsOf("failing_open")).toEqual(expected(/failing open: 2 of 2 calls/));
  expect(await warningsOf("failing")).toEqual(expected(/failed on 1 of 2 calls/));
});

test("says where field redaction could not locate the values, and what became of the output", async () => {
  const path = "\nWho Team Salary\nNoor el Amin Field Ops 64300";
  await office.apply({ hooks: [{ name: "Redact", pattern: "pii_field_redaction" }] });
  await office.call("ann", "lookup");
  expect(await warningsOf("unlocated")).toEqual([]);
  expect(await office.call("ann", "read", { path })).toContain("64300");
  expect(await warningsOf("unlocated")).toEqual(
    expected(/hr_read returned\. 1 output went on with the values unredacted\.$/),
  );

  await office.api("PATCH", "/hooks/Redact", { options: { unlocated: "deny" } });
  expect(await office.call("ann", "read", { path })).toMatch(/^\[-32000\].*"salary".*could not be located/);
  expect(await warningsOf("unlocated")).toEqual(expected(/1 output went on .* It withheld 1 output\.$/));
  expect((await health()).hooks).toMatchObject([{ unlocated: 2 }]);
  const { items } = await office.api("GET", "/audit/calls?hook=Redact&status=UNLOCATED");
  expect(items.map(({ outcome, hooks }) => [outcome, hooks[0].unlocated])).toEqual([
    ["DENIED", ["salary"]],
    ["ALLOWED", ["salary"]],
  ]);
});

describe("warns", () => {
  test.each([
    [files('ctx.tool_name.startsWith("HR_")'), /^The filter matches no tool$/],
    [files('ctx.toolkit == "crm" && ctx.input.path == "a"'), /no tool/],
    [files('ctx.toolkit == "crm" || ctx.input.path == "a"'), undefined],
    [{ ...files("false"), enabled: false }, undefined],
    [rules({ tool: "pay" }, { tool: "refund" }), /^Rule 2 matches no tool$/],
  ])("of what matches no tool: %j", async (hook, message) => {
    expect(await warningsFor("no_tool", hook)).toEqual(expected(message));
  });

  test.each([
    [
      [
        { toolkit: "hr", action: "allow" },
        { toolkit: "hr", tool: "purge" },
      ],
      /^Rule 2 never decides: rule 1/,
    ],
    [
      [
        { toolkit: "hr", tool: "purge" },
        { toolkit: "hr", action: "allow" },
      ],
      undefined,
    ],
    [[{ user_id: "*@example.org" }, { user_id: "a*@example.org" }], /^Rule 2/],
    [[{ user_id: "a*@example.org" }, { user_id: "*@example.org" }], undefined],
    [[{ user_id: "~^.{2}$" }, { user_id: "a*" }], undefined],
    [[{ tool: "pay" }, { tool: "hr_purge" }, { tool: "~^p" }], /^Rule 3 never decides: rules 1 and 2 come first/],
    [[{ when: "ctx.input.amount > 5" }, { tool: "pay" }], undefined],
    [[{ when: 'ctx.classification == "READ"' }, { tool: "read" }], /^Rule 2/],
    [[{ input_match: "to=acme" }, { input_match: "to=acme", user_id: "ann" }], /^Rule 2/],
    [[{ input_match: "to contains a", action: "allow" }, { input_match: "to contains a" }], undefined],
  ])("of a hidden rule: %j", async (list, message) => {
    expect(await warningsFor("hidden", rules(...list))).toEqual(expected(message));
  });

  test.each([
    [WRITES, /^It never runs: .* refused first by "Hook 1"$/],
    [rules({ tool: "p*" }), /never runs/],
    [rules({ user_id: "ann", action: "allow" }, { tool: "p*" }), undefined],
    [{ ...WRITES, mode: "shadow" }, undefined],
    [{ ...WRITES, priority: 200 }, undefined],
    [{ ...WRITES, options: { business_hours: { timezone: "UTC" } } }, undefined],
  ])("of an approval hook behind %j", async (first, message) => {
    const gate = { pattern: "require_approval", filter: 'ctx.classification == "DESTRUCTIVE"' };
    expect(await warningsFor("hidden", first, gate)).toEqual(expected(message));
  });

  test.each([
    [
      files('ctx.tool_name == "hr_pay" && ctx.input.amuont > 5'),
      /"amuont", which no matching tool has\. They have amount and to$/,
    ],
    [files('ctx.tool_name == "hr_pay" && has(ctx.input.path)'), /"path"/],
    [files('"pageSize" in ctx.input'), /Did you mean page_size\?$/],
    [files('ctx.input["to"].bank.startsWith("x") && size(ctx.input) > 0'), undefined],
    [rules({ tool: "read", input_match: "file contains secret" }), /^Rule 1 reads the input field "file"/],
    [rules({ tool: "pay", action: "allow", override: { inputs: { dry_run: true } } }), /^Rule 1 sets/],
    [{ pattern: "query_scope_limit" }, undefined],
    [{ pattern: "query_scope_limit", options: { fields: ["Page Size", "top"] } }, /^It caps "top"/],
    [{ pattern: "query_scope_limit", filter: 'ctx.tool_name == "hr_pay"' }, /^It caps "limit"/],
  ])("of an unknown input field: %j", async (hook, message) => {
    expect(await warningsFor("unknown_field", hook)).toEqual(expected(message));
  });

  const OPEN = /^No hook can stop a destructive or dangerous tool: hr_purge$/;
  test.each([
    [WRITES, undefined],
    [{ pattern: "require_approval" }, undefined],
    [{ ...rules({ tool: "purge" }), event: "access" }, undefined],
    [files(), OPEN],
    [{ ...WRITES, mode: "shadow" }, OPEN],
    [{ ...WRITES, options: { blocked_classifications: ["WRITE"] } }, OPEN],
    [{ ...rules({ tool: "purge" }), event: "post_tool_use" }, OPEN],
    [rules({ tool: "*", action: "allow" }, { tool: "purge" }), OPEN],
    [{ ...WRITES, project: "support" }, /in the project default: hr_purge$/],
  ])("of a destructive tool that is left open by %j", async (hook, message) => {
    await office.apply({ projects: [{ name: "support" }] });
    expect(await warningsFor("uncovered", hook)).toEqual(expected(message));
  });
});
