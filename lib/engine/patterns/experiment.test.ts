import { expect, test } from "vitest";
import { callOf, policyOf, userOf } from "@/lib/testing/engine";

const USERS = Array.from({ length: 2000 }, (_, index) => `user-${index}`);
const split = (stable, canary) => [
  { name: "stable", weight: stable },
  { name: "canary", weight: canary, server: "hr-next" },
];

function run(options, name = "Rollout") {
  const policy = policyOf([{ name, pattern: "experiment", options }]);
  return (id) => policy.runPre(callOf({ user: userOf(id) }));
}
function canaries(options, name?) {
  const outcomeFor = run(options, name);
  return USERS.filter((id) => outcomeFor(id).routing?.server === "hr-next");
}

test("users are split by relative weight", () => {
  expect(canaries({ variants: split(4, 1) }).length / USERS.length).toBeCloseTo(0.2, 1);
  expect(canaries({ variants: split(1, 0) })).toEqual([]);
  expect(canaries({ variants: split(0, 1) })).toEqual(USERS);
});

test("a user stays in a growing canary, and each experiment draws afresh", () => {
  const few = canaries({ variants: split(99.5, 0.5) });
  expect(few.length).toBeGreaterThan(0);
  expect(canaries({ variants: split(75, 25) })).toEqual(expect.arrayContaining(few));
  expect(canaries({ variants: split(99.5, 0.5) }, "Another")).not.toEqual(few);
});

test("exclude wins over include", () => {
  expect(canaries({ variants: split(0, 1), include: ["user-199*"], exclude: ["~[1-9]$"] })).toEqual(["user-1990"]);
});

test("the trace names the variant, and only another server is a change", () => {
  expect(run({ variants: split(0, 1) })("a").traces).toMatchObject([{ status: "MUTATED", variant: "canary" }]);
  expect(run({ variants: split(1, 0) })("a").traces).toMatchObject([{ status: "ALLOWED", variant: "stable" }]);
  expect(run({ variants: split(1, 0), exclude: ["a"] })("a").traces[0]).not.toHaveProperty("variant");
});
