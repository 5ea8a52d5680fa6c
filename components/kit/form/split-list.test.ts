import { expect, test } from "vitest";
import { splitList } from "./split-list";

test.each([
  ["ssn, salary ,,iban", ["ssn", "salary", "iban"]],
  ["ssn\r\nsalary\r\n", ["ssn", "salary"]],
  ['["ssn", "date of birth"]', ["ssn", "date of birth"]],
  ["\ufeffssn\u200b,\u00a0salary", ["ssn", "salary"]],
  ["[abc].pem", ["[abc].pem"]],
])("%j is read as %j", (text, items) => {
  expect(splitList(text, /[,\n\r]/)).toEqual(items);
});
