import { describe, expect, test } from "vitest";
import { issuesOf } from "@/lib/contracts/errors";
import { byRunningOrder, hookSchema } from "./index";
import { PATTERN_NAMES, PATTERNS } from "./patterns";

const parse = (hook) => hookSchema.parse({ name: "h", ...hook });
const rules = (event, rule) => ({ pattern: "rules", event, options: { rules: [rule] } });
const hours = (business_hours) => ({ pattern: "write_authorization", options: { business_hours } });
const variants = (...list) => ({ pattern: "experiment", options: { variants: list } });

describe("hookSchema", () => {
  test("fills in the event and the defaults", () => {
    expect(parse({ pattern: "query_scope_limit", options: { max: 5 } })).toEqual({
      name: "h",
      event: "pre_tool_use",
      pattern: "query_scope_limit",
      options: { fields: ["limit", "page_size", "count", "max_results"], max: 5 },
      priority: 100,
      enabled: true,
      mode: "enforce",
      project: null,
      phase: "before",
      failure_mode: "closed",
      timeout_ms: null,
    });
  });

  test.each(PATTERN_NAMES)("parsing a parsed %s hook changes nothing", (pattern) => {
    const options = pattern === "experiment" ? { variants: [{ name: "a", weight: 1, server: { name: "v2" } }] } : {};
    const hook = parse({ pattern, options, event: PATTERNS[pattern].events[0] });
    expect(hookSchema.parse(JSON.parse(JSON.stringify(hook)))).toStrictEqual(hook);
  });

  test.each([
    [{ event: "pre_tool_use" }, "pattern"],
    [{ pattern: "rate_limit", function: "f" }, "pattern"],
    [{ pattern: "nope" }, "pattern"],
    [{ pattern: "rules" }, "event"],
    [{ function: "f" }, "event"],
    [{ function: "f", event: "access" }, "event"],
    [{ function: "f", event: "pre_tool_use", options: { a: 1 } }, "options"],
    [{ function: "f", event: "pre_tool_use", failure_mode: "open" }, "failure_mode"],
    [{ pattern: "credit_card_blocking", event: "pre_tool_use" }, "event"],
    [{ pattern: "credit_card_blocking", options: { brand: "x" } }, "options.brand"],
    [{ pattern: "rate_limit", project: "p", phase: "after" }, "phase"],
    [{ pattern: "query_scope_limit", options: { max: "9" } }, "options.max"],
    [{ pattern: "pii_field_redaction", options: { fields: ["ssn", " _"] } }, "options.fields.1"],
    [{ pattern: "pii_detection", event: "pre_tool_use", options: { types: [] } }, "options.types"],
    [hours({ timezone: "Mars/Olympus" }), "options.business_hours.timezone"],
    [hours({ start: "9am" }), "options.business_hours.start"],
    [hours({ start: "17:00" }), "options.business_hours.end"],
    [rules("pre_tool_use", { action: "permit" }), "options.rules.0.action"],
    [rules("pre_tool_use", { tool: "x" }), "options.rules.0.action"],
    [rules("access", { action: "rate_limit" }), "options.rules.0.action"],
    [rules("access", { action: "deny", input_match: "a" }), "options.rules.0.input_match"],
    [rules("pre_tool_use", { action: "deny", success: false }), "options.rules.0.success"],
    [rules("pre_tool_use", { action: "allow", override: { output: null } }), "options.rules.0.override.output"],
    [rules("pre_tool_use", { action: "deny", override: { server: "s" } }), "options.rules.0.override"],
    [variants({ name: "a", weight: 0 }), "options.variants"],
    [variants({ name: "a", weight: 1 }, { name: "a", weight: 1 }), "options.variants.1.name"],
  ])("refuses %j at %s", (hook, path) => {
    const { error } = hookSchema.safeParse({ name: "h", ...hook });
    expect(issuesOf(error).map((issue) => issue.path)).toEqual([path]);
  });
});

test("hooks run by stage, then priority, then name", () => {
  const hooks = [
    { name: "after", phase: "after", priority: 0 },
    { name: "project", project: "p", priority: 0 },
    { name: "b", priority: 7 },
    { name: "a", priority: 7 },
    { name: "z", priority: 6 },
  ].map((hook) => parse({ pattern: "rate_limit", ...hook }));
  expect(hooks.sort(byRunningOrder).map(({ name }) => name)).toEqual(["z", "a", "b", "project", "after"]);
});
