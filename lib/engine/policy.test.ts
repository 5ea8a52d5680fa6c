import { describe, expect, test } from "vitest";
import { callOf, hookOf, policyOf, textResult, toolOf } from "@/lib/testing/engine";
import { resultFromOutput } from "./output";
import { compilePolicy, skippedHooks } from "./policy";

const pre = (name, handle, more = {}) => ({ name, event: "pre_tool_use", handler: { pre: handle }, ...more });
const post = (name, handle, more = {}) => ({ name, event: "post_tool_use", handler: { post: handle }, ...more });
const allow = () => ({ action: "allow" });
const deny = () => ({ action: "deny", reason: "No" });
const crash = () => {
  throw new Error("saw 512-44-0193");
};
const sign = (name) => (call) => ({ action: "allow", input: { path: `${call.input.path ?? ""}${name}` } });
const statuses = ({ traces }) => traces.map(({ name, status }) => `${name} ${status}`);
const OPEN = { extension: "e", failure_mode: "open" };

describe("the chain", () => {
  test("runs in order for the project, hands changes down and stays synchronous", () => {
    const policy = policyOf([
      pre("d", sign("d"), { phase: "after", priority: 0 }),
      pre("c", sign("c"), { project: "support", priority: 0 }),
      pre("b", sign("b"), { priority: 900, filter: 'ctx.input.path == "a"' }),
      pre("a", sign("a")),
      pre("off", deny, { enabled: false }),
    ]);
    expect(policy.runPre(callOf({ project: "support" }))).toMatchObject({ input: { path: "abcd" }, mutated: true });
    expect(policy.runPre(callOf()).input).toEqual({ path: "abd" });
  });

  test("goes on after an asynchronous hook, and ends at a denial", async () => {
    const policy = policyOf([
      pre("a", async (call) => sign("a")(call)),
      pre("b", allow),
      pre("c", deny),
      pre("d", crash),
    ]);
    const outcome = await policy.runPre(callOf());
    expect(statuses(outcome)).toEqual(["a MUTATED", "b ALLOWED", "c DENIED"]);
    expect(outcome.refusal).toEqual({ kind: "denied", reason: "No", hook: "c" });
  });

  test("a replacement that equals the original is not a mutation", () => {
    const policy = policyOf([pre("a", () => ({ action: "allow", input: { y: [2], x: 1 } }))]);
    expect(policy.runPre(callOf({ input: { x: 1, y: [2] } }))).toMatchObject({
      mutated: false,
      traces: [{ status: "ALLOWED" }],
    });
  });

  test("later routing is laid over earlier routing", () => {
    const route = (routing) => () => ({ action: "allow", routing });
    const policy = policyOf([
      pre("a", route({ server: "s", headers: { "X-A": "1", B: "2" } })),
      pre("b", route({ headers: { "x-a": "3" } })),
    ]);
    expect(policy.runPre(callOf()).routing).toEqual({ server: "s", headers: { "x-a": "3", B: "2" } });
  });

  test("what a hook takes out is sensitive, and in no hook's reason or path", () => {
    const hide = (_call, result) => ({
      action: "allow",
      result: resultFromOutput({ note: "Call [hidden] now", city: "Leeds" }, result),
    });
    const policy = policyOf([post("a", () => ({ action: "allow", reason: "saw 01/15/1990" })), post("b", hide)]);
    const outcome = policy.runPost(
      callOf(),
      textResult('{"note":"Call 555-0142 now","01/15/1990":"01/15/1990","city":"Leeds"}'),
    );
    expect(outcome.sensitive.toSorted()).toEqual(["01/15/1990", "555-0142"]);
    expect(outcome.traces).toMatchObject([{ reason: "saw [REDACTED]" }, { changed: ["/note", "/[REDACTED]"] }]);
  });

  test("reasons and changed paths are bounded", () => {
    const input = Object.fromEntries(Array.from({ length: 500 }, (_, index) => [`${index}${"k".repeat(999)}`, 1]));
    const [trace] = policyOf([pre("a", () => ({ action: "allow", input, reason: "r".repeat(9999) }))]).runPre(
      callOf(),
    ).traces;
    expect([trace.reason.length, trace.changed.length, trace.changed[0].length]).toEqual([1000, 50, 300]);
  });
});

describe("failures", () => {
  const timeout = () => ({ action: "fail", status: "TIMEOUT", reason: "5 s" });
  test.each([
    ["a throw", pre("h", crash), "ERROR", "denied"],
    ["a rejection", pre("h", async () => crash()), "ERROR", "denied"],
    ["no verdict", pre("h", () => undefined), "ERROR", "denied"],
    ["a timeout", pre("h", timeout), "TIMEOUT", "timed_out"],
    ["a handler without the event", pre("h", undefined), "ERROR", "denied"],
    ["a missing field", pre("h", allow, { filter: "ctx.input.n > 1" }), "FILTER_ERROR", "denied"],
    ["a result that is no boolean", pre("h", allow, { filter: "ctx.input.q" }), "FILTER_ERROR", "denied"],
    ["a failed conversion", pre("h", allow, { filter: "int(ctx.input.q) > 1" }), "FILTER_ERROR", "denied"],
    ["a filter that does not compile", pre("h", allow, { filter: "ctx.", ...OPEN }), "ERROR", "denied"],
    [
      "a failed filter on a fail-open hook",
      pre("h", allow, { filter: "ctx.input.n > 1", ...OPEN }),
      "FILTER_ERROR",
      "denied",
    ],
    ["a denial by a fail-open hook", pre("h", deny, OPEN), "DENIED", "denied"],
  ])("%s denies without quoting data", async (_name, hook, status, kind) => {
    const { traces, refusal } = await policyOf([hook]).runPre(callOf({ input: { q: "512-44-0193" } }));
    expect([traces[0].status, refusal.kind]).toEqual([status, kind]);
    expect(refusal.reason).not.toContain("512-44");
  });

  test("fail-open goes on, visibly", () => {
    const outcome = policyOf([pre("a", timeout, OPEN), pre("b", allow)]).runPre(callOf());
    expect(outcome).toMatchObject({
      refusal: undefined,
      traces: [{ status: "TIMEOUT", failed_open: true }, { name: "b" }],
    });
  });

  test("a hook that cannot be built denies only the tools that its filter matches", () => {
    const hook = hookOf({ event: "pre_tool_use", function: "gone", filter: 'ctx.toolkit == "hr"' });
    const policy = compilePolicy([hook], { functionHook: crash });
    expect(statuses(policy.runPre(callOf()))).toEqual(["Hook ERROR"]);
    expect(statuses(policy.runPre(callOf({ tool: toolOf({ toolkit: "crm" }) })))).toEqual([]);
  });

  test("a filter on output nested past the limit denies and names it", () => {
    const policy = policyOf([post("h", allow, { filter: "has(ctx.output.a)" })]);
    expect(policy.runPost(callOf(), textResult("[".repeat(200) + "]".repeat(200))).refusal.reason).toContain("128");
  });
});

test("shadow hooks are rehearsed and recorded, and have no effect", () => {
  const shadow = { mode: "shadow" };
  const policy = policyOf([
    pre("a", (call) => ({ action: "deny", reason: `rehearsal ${call.rehearsal}` }), shadow),
    pre("b", crash, shadow),
    pre("c", allow, { ...shadow, filter: "ctx.input.n > 1" }),
    { name: "d", pattern: "pii_detection", event: "pre_tool_use", ...shadow },
    pre("e", (call) => ({ action: "allow", reason: `rehearsal ${call.rehearsal}` })),
  ]);
  const input = { to: "tom@example.org" };
  const outcome = policy.runPre(callOf({ input }));
  expect(statuses(outcome)).toEqual(["a DENIED", "b ERROR", "c FILTER_ERROR", "d MUTATED", "e ALLOWED"]);
  expect(outcome).toMatchObject({ input, refusal: undefined, mutated: false, sensitive: [] });
  expect(outcome.traces).toMatchObject([
    { shadow: true, reason: "rehearsal true" },
    {},
    {},
    { changed: ["/to"] },
    { shadow: false, reason: "rehearsal undefined" },
  ]);
});

describe("access", () => {
  const [a, b, c] = ["a", "b", "c"].map((name) => toolOf({ name }));
  const access = (name, handle, more = {}) => ({
    name,
    event: "access",
    extension: "e",
    handler: { access: handle },
    ...more,
  });
  const hideFirst = (ttlMs?) => (_caller, tools) => ({
    action: "narrow",
    hidden: new Map([[tools[0], "Hidden"]]),
    ttlMs,
  });
  const judge = async (...hooks) => {
    const outcome = await policyOf(hooks).runAccess(callOf(), [a, b, c]);
    return { ...outcome, visible: [a, b, c].filter((tool) => !outcome.refusalFor(tool)).map(({ name }) => name) };
  };

  test("each hook narrows what the last one left, and the shortest lifetime holds", async () => {
    const outcome = await judge(access("1", hideFirst(9000)), access("2", hideFirst(500)));
    expect(outcome).toMatchObject({ visible: ["c"], ttlMs: 500 });
    expect(outcome.tracesFor(b).map(({ status }) => status)).toEqual(["ALLOWED", "DENIED"]);
    expect(outcome.refusalFor(toolOf({ name: "new" }))).toBeDefined();
  });

  test.each([
    ["a filter picks the tools", access("1", hideFirst(), { filter: 'ctx.tool_name != "a"' }), ["a", "c"], Infinity],
    ["a failure hides them", access("1", crash, { filter: 'ctx.tool_name != "a"' }), ["a"], 0],
    ["fail-open does not", access("1", crash, OPEN), ["a", "b", "c"], 0],
    ["a shadow hook does not", access("1", hideFirst(), { mode: "shadow" }), ["a", "b", "c"], Infinity],
    [
      "a failed filter hides its tool",
      access("1", crash, { filter: 'ctx.tool_name == "a" && ctx.user.attributes.x' }),
      ["b", "c"],
      Infinity,
    ],
  ])("%s", async (_name, hook, visible, ttlMs) => expect(await judge(hook)).toMatchObject({ visible, ttlMs }));
});

test.each([
  [{ pattern: "pii_field_redaction" }, true],
  [{ pattern: "pii_field_redaction", mode: "shadow" }, false],
  [{ pattern: "pii_field_redaction", filter: 'ctx.toolkit == "crm" && has(ctx.input.a)' }, false],
  [{ pattern: "credit_card_blocking" }, false],
  [{ pattern: "pii_detection", options: { mode: "block" } }, false],
  [{ pattern: "rules", options: { rules: [{ action: "allow", override: { output: null } }] } }, true],
  [{ handler: {} }, true],
])("%j may rewrite output: %s", (hook, may) => {
  expect(policyOf([{ event: "post_tool_use", ...hook }]).mayRewriteOutput("default", toolOf())).toBe(may);
});

test("skippedHooks says why each hook did not run", () => {
  const hooks = [
    { name: "late", pattern: "credit_card_blocking" },
    { name: "a", pattern: "query_scope_limit", filter: "false" },
    { name: "b", pattern: "sensitive_file_guard" },
    { name: "off", pattern: "query_scope_limit", enabled: false },
    { name: "theirs", pattern: "query_scope_limit", project: "sales" },
  ];
  const { traces } = policyOf(hooks).runPre(callOf({ input: { path: ".env" } }));
  expect(skippedHooks(hooks.map(hookOf), "default", traces)).toEqual([
    { name: "a", reason: "Its filter did not match" },
    { name: "off", reason: "It is switched off" },
    { name: "theirs", reason: 'It belongs to the project "sales"' },
    { name: "late", reason: '"b" had already refused the call' },
  ]);
});
