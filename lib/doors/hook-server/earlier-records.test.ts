import { afterAll, beforeAll, expect, test } from "vitest";
import { LIMITS } from "@/lib/contracts/limits";
import { startGatehouse } from "@/lib/testing/gatehouse";

const SSN = "123-45-6789";
let first, second, key;

beforeAll(async () => {
  first = await startGatehouse();
  await first.apply({
    hooks: [
      { name: "Cards", pattern: "credit_card_blocking" },
      { name: "Redact", pattern: "pii_field_redaction" },
    ],
  });
  key = await first.createKey({ kind: "service" });
  second = await startGatehouse({ DATABASE_URL: first.databaseUrl });
});
afterAll(() => Promise.all([first.stop(), second.stop()]));

function ask(replica, point, execution_id, more) {
  const tool = { toolkit: "Hr", name: "find", version: "1" };
  const question = { execution_id, tool, context: { user_id: "dana" }, ...more };
  return replica.api("POST", `/hook-server/${point}`, question, { key });
}
const pre = (id, inputs: object = { query: SSN, limit: 5 }) => ask(first, "pre", id, { inputs });
const post = (id, replica = second) => ask(replica, "post", id, { output: { ssn: SSN } });
const recordsOf = async (id) => (await first.calls()).filter((call) => call.execution_id === id).reverse();
const problems = async () => (await first.api("POST", "/audit/verify")).problems;

test.each([
  ["sealed", true],
  ["not sealed yet", false],
])("a value that only the result gives away leaves a pre record that is %s", async (id, isSealed) => {
  await pre(id);
  if (isSealed) expect(await problems()).toEqual([]);
  await post(id);
  expect((await recordsOf(id))[0]).toMatchObject({
    outcome: "ALLOWED",
    input: { query: "[REDACTED]", limit: 5 },
    input_state: "changed",
  });
  expect(await problems()).toEqual([]);
});

test("an earlier post record is scrubbed too, and another call's record is not", async () => {
  await pre("other");
  await ask(first, "post", "progress", { inputs: { query: SSN }, output: `Looking for ${SSN}` });
  await post("progress");
  expect(JSON.stringify(await recordsOf("progress"))).not.toContain(SSN);
  expect(await recordsOf("other")).toMatchObject([{ input: { query: SSN }, input_state: "whole" }]);
  expect(await problems()).toEqual([]);
});

test("a value is scrubbed although another hook withheld the result first", async () => {
  await pre("withheld");
  await ask(second, "post", "withheld", { inputs: { query: SSN }, output: { ssn: SSN, card: "4111111111111111" } });
  const records = await recordsOf("withheld");
  expect(records.map(({ outcome }) => outcome)).toEqual(["ALLOWED", "DENIED"]);
  expect(JSON.stringify(records)).not.toContain(SSN);
});

test("an input that was cut in the middle of the value keeps none of it", async () => {
  await pre("cut", { query: SSN, text: `${"x".repeat(LIMITS.auditPayloadBytes - 41)} ${SSN}` });
  expect((await recordsOf("cut"))[0].input).toMatch(/ 123-45-[678]*$/);
  await post("cut");
  const [record] = await recordsOf("cut");
  expect(record.input_state).toBe("cut");
  expect(record.input).not.toContain("123");
});

test("replicas that scrub one record at once leave an audit that verifies", async () => {
  const ids = ["a", "b", "c", "d", "e", "f"];
  for (const id of ids) await pre(id, { query: SSN, pay: "987654" });
  await Promise.all(ids.flatMap((id) => [post(id), ask(first, "post", id, { output: { ssn: SSN, salary: 987654 } })]));
  for (const id of ids) expect(JSON.stringify(await recordsOf(id))).not.toContain(SSN);
  expect(await problems()).toEqual([]);
});

test("an edit, a removal and the return of the unscrubbed record are all found", async () => {
  for (const id of ["edited", "removed", "returned"]) await pre(id);
  await problems();
  const [[edited], [removed], [returned]] = await Promise.all(["edited", "removed", "returned"].map(recordsOf));
  await first.sql("UPDATE tool_calls SET user_id = 'sam' WHERE id = $1", [edited.id]);
  await first.sql("DELETE FROM tool_calls WHERE id = $1", [removed.id]);
  const [old] = await first.sql("SELECT input, hook_marks FROM tool_calls WHERE id = $1", [returned.id]);
  for (const id of ["edited", "removed", "returned"]) await post(id);
  const restore = "UPDATE tool_calls SET input = $2, input_state = 'whole', hook_marks = $3 WHERE id = $1";
  await first.sql(restore, [returned.id, old.input, old.hook_marks]);

  expect((await problems()).map(({ record_id, kind }) => [record_id, kind]).sort()).toEqual([
    [edited.id, "edited"],
    [removed.id, "removed"],
    [returned.id, "edited"],
  ]);
});
