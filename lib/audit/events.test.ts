import { afterAll, beforeAll, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";

let gatehouse, events;
beforeAll(async () => {
  gatehouse = await startGatehouse();
  ({ events } = gatehouse.runtime.audit);
  await events.record({ type: "function_tested", actor: "a@example.org", address: "::1", detail: { name: "\0" } });
  await events.record({ type: "approval_decided", actor: "b@example.org", detail: {} });
});
afterAll(() => gatehouse.stop());

const list = async (query = "") => (await gatehouse.api("GET", `/audit/events?${query}`)).items;

test("events are listed newest first and by type, and stay out of the change log", async () => {
  expect((await list()).map(({ actor, address }) => [actor, address])).toEqual([
    ["b@example.org", null],
    ["a@example.org", "::1"],
  ]);
  expect(await list("type=function_tested")).toMatchObject([{ type: "function_tested", detail: { name: "\0" } }]);
  for (const query of ["", "section=security_events"])
    expect((await gatehouse.api("GET", `/audit/changes?${query}`)).items).toEqual([]);
});

test("an event goes with its transaction", async () => {
  const failing = gatehouse.runtime.database.prisma.$transaction(async (transaction) => {
    await events.record({ type: "approval_decided", actor: "c@example.org", detail: {} }, transaction);
    throw new Error("undone");
  });
  await expect(failing).rejects.toThrow("undone");
  expect(await list()).toHaveLength(2);
});

test("an edited event is found", async () => {
  expect(await gatehouse.api("POST", "/audit/verify")).toMatchObject({ ok: true, checked: 2 });
  const [{ id }] = await list();
  await gatehouse.sql("UPDATE config_changes SET actor = 'someone else' WHERE id = $1", [id]);
  expect((await gatehouse.api("POST", "/audit/verify")).problems).toMatchObject([{ kind: "edited", record_id: id }]);
});
