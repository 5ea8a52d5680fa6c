import { expect, test } from "vitest";
import { restoreSecrets } from "./secrets";

const rule = (tool, token) => ({ tool, headers: token === undefined ? undefined : { Authorization: token } });
const PREVIOUS = { rules: [rule("a", "for a"), rule("b", "for b")] };

function restore(...rules) {
  const { restored, issues } = restoreSecrets({ rules }, PREVIOUS, ["rules.*.headers.*"], true);
  return issues.length > 0
    ? issues.map((issue) => issue.path)
    : restored.rules.map((each) => each.headers?.Authorization);
}

test("an item without an id keeps its own secret when it is moved, edited, or outlives its neighbour", () => {
  expect(restore(rule("b", null), rule("a", null))).toEqual(["for b", "for a"]);
  expect(restore(rule("b", null))).toEqual(["for b"]);
  expect(restore(rule("a2", null), rule("b", null))).toEqual(["for a", "for b"]);
});

test("it never gets another item's secret", () => {
  expect(restore(rule("b2", null))).toEqual(["rules.0.headers.Authorization"]);
  expect(restore(rule("b2", null), rule("a", null))).toEqual(["rules.0.headers.Authorization"]);
  expect(restore(rule("c"), rule("b", null))).toEqual([undefined, "for b"]);
});

test("items with ids are matched by them", () => {
  const previous = {
    steps: [
      { id: "x", token: "for x" },
      { id: "y", token: "for y" },
    ],
  };
  const { restored } = restoreSecrets({ steps: [{ id: "y" }, { id: "z" }] }, previous, ["steps.*.token"], true);
  expect(restored).toEqual({ steps: [{ id: "y", token: "for y" }, { id: "z" }] });
});
