import { describe, expect, test } from "vitest";
import { callOf, policyOf, runPost, runPre, textResult, toolOf, userOf } from "@/lib/testing/engine";

const denies = (rule, input = {}, call = {}) =>
  runPre("rules", input, { rules: [{ action: "deny", ...rule }] }, call).traces[0].status === "DENIED";

test.each([
  [{}, true],
  [{ toolkit: "hr", tool: "lookup" }, true],
  [{ tool: "hr_lookup" }, true],
  [{ tool: "look" }, false],
  [{ tool: "l*k*p" }, true],
  [{ tool: "lookup*p" }, false],
  [{ tool: "l.okup" }, false],
  [{ tool: "~ok" }, true],
  [{ tool: "~^ok" }, false],
  [{ toolkit: "HR" }, false],
  [{ user_id: "Dana@Example.org" }, true],
  [{ user_id: "*@EXAMPLE.org" }, true],
  [{ user_id: "~^DANA@" }, true],
  [{ user_id: "tom@*" }, false],
  [{ execution_id: "call-*" }, true],
  [{ execution_id: "other" }, false],
  [{ when: 'ctx.classification == "READ"' }, true],
  [{ tool: "other", when: "ctx.input.missing" }, false],
])("%j matches: %s", (rule, matches) => expect(denies(rule)).toBe(matches));

test.each([
  ["to contains @blocked.com", { to: "a@blocked.com" }, true],
  ["to contains @blocked.com", { to: ["a@ok.com", "b@blocked.com"] }, true],
  ["to contains @blocked.com", { to: "a@ok.com", body: "@blocked.com" }, false],
  ["to contains @blocked.com", { recipient: "a@blocked.com" }, true],
  ['q contains a="b"', { q: ['x a="b"'] }, true],
  ["mode=fast", { mode: "fast" }, true],
  ["mode = fast", { mode: "faster" }, false],
  ["n=1.0", { n: 1 }, true],
  ["force=true", { force: true }, true],
  ["user.roles.0=admin", { user: { roles: ["admin"] } }, true],
  ["a.b", { "a.b": 1 }, true],
  ["password", { password: null }, true],
  ["password", { name: "password" }, false],
  ["constructor", {}, false],
  ["to contains @blocked.com", { to: "a@BLOCKED.com" }, true],
  ["body contains SECRET", { body: "no secret" }, false],
  ["to=a@blocked.com", { to: ["b@ok.com", "a@blocked.com"] }, true],
  ["to.email=a", { to: [{ email: "b" }, { email: "a" }] }, true],
  ['mode="fast"', { mode: "fast" }, true],
])("input_match %j on %j: %s", (input_match, input, matches) => expect(denies({ input_match }, input)).toBe(matches));

test("an allowing rule is not satisfied by text under another key", () => {
  const options = { default_action: "deny", rules: [{ input_match: "to contains @example.org", action: "allow" }] };
  expect(runPre("rules", { bcc: "a@evil.test", body: "@example.org" }, options).refusal.reason).toContain("no rule");
});

test("the first match wins and is named", () => {
  const rules = [
    { tool: "other", action: "deny" },
    { action: "rate_limit", error_message: "Slow down" },
    { action: "allow" },
  ];
  expect(runPre("rules", {}, { rules })).toMatchObject({
    refusal: { kind: "rate_limited", reason: "Slow down" },
    traces: [{ status: "DENIED", rule: 2 }],
  });
});

test("a `when` that fails denies, even on an allowing rule", () => {
  const { refusal, traces } = runPre("rules", {}, { rules: [{ when: "ctx.input.n > 1", action: "allow" }] });
  expect([refusal.kind, traces[0].status]).toEqual(["denied", "ERROR"]);
});

describe("overrides", () => {
  const override = (override) => runPre("rules", { q: "x", safe: false }, { rules: [{ action: "proceed", override }] });

  test("inputs are merged, and the rest goes in the routing", () => {
    const routing = { server: "hr-eu", headers: { "X-Tier": "1" }, secrets: { TOKEN: "s3cret" } };
    const outcome = override({ inputs: { safe: true }, ...routing });
    expect(outcome).toMatchObject({
      input: { q: "x", safe: true },
      routing,
      traces: [{ status: "MUTATED", changed: ["/safe"] }],
    });
    expect(JSON.stringify(outcome.traces)).not.toContain("s3cret");
  });

  test("one that changes nothing is not a mutation", () => {
    expect(override({ inputs: { safe: false }, server: "hr" })).toMatchObject({ mutated: false, routing: undefined });
  });

  test("a secret with no stored value fails closed", () => {
    expect(override({ secrets: { TOKEN: null } }).traces[0].status).toBe("ERROR");
  });

  test("an output replaces both copies", () => {
    const result = { ...textResult('{"pay":91250}'), structuredContent: { pay: 91250 } };
    const outcome = runPost("rules", result, { rules: [{ action: "allow", override: { output: { pay: "hidden" } } }] });
    expect(outcome.result).toEqual({ ...textResult('{"pay":"hidden"}'), structuredContent: { pay: "hidden" } });
  });
});

test.each([
  [{ success: false }, { isError: true, ...textResult("boom") }, true],
  [{ success: false }, "fine", false],
  [{ output_match: "data contains CONFIDENTIAL" }, '{"data":"CONFIDENTIAL: x"}', true],
  [{ output_match: "data contains CONFIDENTIAL" }, "plain CONFIDENTIAL text", true],
  [
    { output_match: "level=secret" },
    { ...textResult("A summary"), structuredContent: { level: "secret", n: 1 } },
    true,
  ],
  [{ when: "ctx.output.rows.size() > 1" }, '{"rows":[1]}', false],
])("after the call, %j on %j: %s", (rule, output, matches) => {
  expect(runPost("rules", output, { rules: [{ action: "block", ...rule }] }).traces[0].status).toBe(
    matches ? "DENIED" : "ALLOWED",
  );
});

test("at access, each tool is judged by itself", async () => {
  const rules = [
    { user_id: "~^admin-", toolkit: "Admin*", action: "allow" },
    { toolkit: "Admin*", action: "deny", reason: "Admins only" },
  ];
  const policy = policyOf([{ pattern: "rules", event: "access", options: { rules } }]);
  const [plain, admin] = [toolOf(), toolOf({ toolkit: "AdminPanel" })];
  const outcomeFor = (id) => policy.runAccess(callOf({ user: userOf(id) }), [plain, admin]);

  const outcome = await outcomeFor("dana");
  expect([outcome.refusalFor(plain), outcome.refusalFor(admin).reason]).toEqual([undefined, "Admins only"]);
  expect(outcome.tracesFor(admin)).toMatchObject([{ status: "DENIED", rule: 2 }]);
  expect((await outcomeFor("admin-1")).refusalFor(admin)).toBeUndefined();
});

test("one item of a list does not satisfy an allowing rule's `=`", () => {
  const options = { default_action: "deny", rules: [{ input_match: "to=a@example.org", action: "allow" }] };
  expect(runPre("rules", { to: ["a@example.org", "b@evil.test"] }, options).traces[0].status).toBe("DENIED");
});

test.each([
  ["a file's content", (text) => ({ ...textResult(text), structuredContent: { content: text } })],
  ["one of several blocks", (text) => ({ content: [...textResult("Found:").content, ...textResult(text).content] })],
  ["a list of rows", (text) => textResult(`[{"status":"open"},${text}]`)],
])("output_match reads the JSON in %s", (_shape, resultOf) => {
  const options = { rules: [{ output_match: "status=secret", action: "deny" }] };
  const statusOf = (text) => runPost("rules", resultOf(text), options).traces[0].status;
  expect([statusOf('{"status":"secret"}'), statusOf('{"status":"open"}')]).toEqual(["DENIED", "ALLOWED"]);
});
