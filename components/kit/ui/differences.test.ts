import { expect, test } from "vitest";
import { parseJson } from "@/lib/contracts/json";
import { differences } from "./differences";

const pathsOf = (before, after) => differences(parseJson(before), parseJson(after)).map(({ path }) => path);

test.each([
  ['{"a":1,"b":{"c":2}}', '{"b":{"c":2},"a":1}', []],
  ['{"rows":[{"ssn":"1"},{"ssn":"2"}]}', '{"rows":[{"ssn":"1"},{"ssn":"x"}]}', ["rows.1.ssn"]],
  ['{"fields":["a","b"]}', '{"fields":["b"]}', ["fields"]],
  ['{"a":null}', "{}", ["a"]],
  ["{}", '{"a":{}}', ["a"]],
  ['{"a":[{"b":1}]}', '{"a":{"0":{"b":1}}}', ["a"]],
  ['{"id":9007199254740993}', '{"id":9007199254740992}', ["id"]],
  ["{}", '{"__proto__":1}', ["__proto__"]],
])("%s and %s differ at %j", (before, after, paths) => {
  expect(pathsOf(before, after)).toEqual(paths);
});
