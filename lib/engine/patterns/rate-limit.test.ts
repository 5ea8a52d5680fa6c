import { expect, test } from "vitest";
import { callOf, policyOf, toolOf, userOf } from "@/lib/testing/engine";

function asked(hook, calls) {
  const limits = [];
  const takeFromLimit = (limit) => (limits.push(limit), { allowed: true });
  const policy = policyOf([{ pattern: "rate_limit", ...hook }], { takeFromLimit });
  for (const call of calls) policy.runPre(callOf(call));
  return limits;
}

test.each([
  ["user", 2],
  ["tool", 3],
  ["user_and_tool", 6],
])("per %s, two users and three tools have %i allowances", (per, count) => {
  const calls = ["a", "b"].flatMap((id) =>
    ["x", "y", "z"].map((name) => ({ user: userOf(id), tool: toolOf({ name }) })),
  );
  expect(new Set(asked({ options: { per } }, calls).map(({ bucket }) => bucket)).size).toBe(count);
});

test("a dry run uses nothing up, and a shadow hook counts apart from the real one", () => {
  const [real, dry] = asked({}, [{}, { rehearsal: true }]);
  const [shadow, dryShadow] = asked({ mode: "shadow" }, [{}, { rehearsal: true }]);
  expect([real, dry, shadow, dryShadow].map(({ rehearsal }) => rehearsal)).toEqual([false, true, false, true]);
  expect(shadow.bucket).not.toBe(real.bucket);
});

test("the client is told when to retry", async () => {
  const takeFromLimit = async () => ({ allowed: false, retryAfterMs: 11_200 });
  const { refusal } = await policyOf([{ pattern: "rate_limit", options: { max_calls: 5 } }], { takeFromLimit }).runPre(
    callOf(),
  );
  expect(refusal).toMatchObject({
    kind: "rate_limited",
    reason: "The rate limit of 5 calls in 60 s for each user is reached. Retry after 12 seconds",
  });
});
