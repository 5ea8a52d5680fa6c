import { expect, test } from "vitest";
import { hookSchema } from "@/lib/contracts/hooks";
import { compilePolicy } from "./policy";

const tool = { name: "t", toolkit: "s", upstreamName: "t", source: "connector", classification: "WRITE" };
const policyOf = (...hooks) =>
  compilePolicy(
    hooks.map((hook, priority) => hookSchema.parse({ name: `h${priority}`, priority, ...hook })),
    {},
  );
const deny = (filter) => ({ pattern: "write_authorization", filter });
const statuses = (policy, user, input = {}, project = "default") =>
  policy
    .runPre({ tool, project, user, input, time: 0 })
    .traces.map((trace) => trace.status)
    .join();

test("what was settled for a caller is settled anew when their groups, attributes or project differ", () => {
  const policy = policyOf(deny('"out" in ctx.user.groups || ctx.project == "locked" || ctx.user.attributes.level < 2'));
  const user = { id: "a", groups: [], attributes: { level: 5 } };
  expect(statuses(policy, user)).toBe("");
  expect(statuses(policy, { ...user, groups: ["out"] })).toBe("DENIED");
  expect(statuses(policy, user)).toBe("");
  expect(statuses(policy, { ...user, attributes: {} })).toBe("FILTER_ERROR");
  expect(statuses(policy, user, {}, "locked")).toBe("DENIED");
});

test("a filter on the input is judged for each call, and sees what earlier hooks made of it", () => {
  const user = { id: "a", groups: [], attributes: {} };
  const cap = { pattern: "query_scope_limit", filter: "ctx.input.limit > 0" };
  const policy = policyOf(cap, deny('ctx.user.id == "a" && ctx.input.limit == 100'));
  expect(statuses(policy, user, { limit: 5 })).toBe("ALLOWED");
  expect(statuses(policy, user, { limit: 500 })).toBe("MUTATED,DENIED");
});

test("among many filters on one field, the one that matches runs, and one that fails denies", () => {
  const user = { id: "a", groups: [], attributes: {} };
  const others = Array.from({ length: 20 }, (_, n) => deny(`ctx.input.limit == ${1000 + n}`));
  const cap = { pattern: "query_scope_limit", filter: "ctx.input.limit >= 500" };
  const policy = policyOf(...others, cap, deny("ctx.input.limit == 100"));
  expect(statuses(policy, user, { limit: 5 })).toBe("");
  expect(statuses(policy, user, { limit: 1007 })).toBe("DENIED");
  expect(statuses(policy, user, { limit: 500 })).toBe("MUTATED,DENIED");
  expect(statuses(policy, user, { limit: "500" })).toBe("FILTER_ERROR");
  expect(statuses(policy, user, {})).toBe("FILTER_ERROR");
});
