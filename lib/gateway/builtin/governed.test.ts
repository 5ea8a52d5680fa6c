import { afterAll, beforeAll, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { textOf } from "@/lib/testing/mcp";
import { DEMO_CALLS, DEMO_HOOKS } from "./demo-setup";

let gatehouse;

beforeAll(async () => {
  gatehouse = await startGatehouse();
  await gatehouse.apply({
    projects: [{ name: "support" }],
    servers: [
      { name: "gatehouse", builtin: "gatehouse" },
      { name: "demo", builtin: "demo" },
      { name: "ungranted", builtin: "demo", access: "granted" },
      { name: "disabled", builtin: "demo", tools: { read_file: { enabled: false } } },
    ],
    hooks: DEMO_HOOKS,
  });
});
afterAll(() => gatehouse.stop());

const ask = async (key, tool) => JSON.parse(textOf((await gatehouse.callTool(key, `gatehouse_${tool}`)).result));

test("each of the demo's hooks acts on one of its calls", async () => {
  const key = await gatehouse.agentKey("demo@example.org");
  for (const { tool, input } of DEMO_CALLS) await gatehouse.callTool(key, tool, input);
  const records = (await gatehouse.calls({ user: "demo@example.org" })).reverse();
  const acted = ({ hooks }) => hooks.filter(({ status }) => status !== "ALLOWED").map(({ name }) => name);
  expect(records.map((record) => [record.outcome, ...acted(record)])).toEqual([
    ["ALLOWED"],
    ["MUTATED", "Demo: Redact personal fields"],
    ["MUTATED", "Demo: Cap query size"],
    ["DENIED", "Demo: Block card numbers"],
    ["DENIED", "Demo: Guard sensitive files"],
    ["DENIED", "Demo: Block writes"],
  ]);
});

test("a refusal is explained to that user in that project, and to nobody else", async () => {
  const key = await gatehouse.agentKey("a@example.org");
  expect(await ask(key, "whoami")).toEqual({ user: "a@example.org", project: "default", groups: [] });

  await gatehouse.callTool(key, "demo_get_payment", { id: "P-2001" });
  const answer = await ask(key, "why_refused");
  expect(answer).toMatchObject({ tool: "demo_get_payment", hook: "Demo: Block card numbers", tool_ran: true });
  expect(JSON.stringify(answer)).not.toContain("4111 1111");

  await gatehouse.callTool(key, "demo_get_payment", {});
  expect((await ask(key, "why_refused")).reason).toBe("Invalid input: id is required");

  for (const other of [["b@example.org"], ["a@example.org", "support"]]) {
    expect(await ask(await gatehouse.agentKey(...other), "why_refused")).toMatchObject({ refused: false });
  }
});

test.each(["missing", "ungranted", "disabled"])("a %s tool gets the one answer for all three", async (server) => {
  const key = await gatehouse.agentKey("c@example.org");
  await gatehouse.callTool(key, `${server}_read_file`, { path: "README.md" });
  const { call_id, time, ...rest } = await ask(key, "why_refused");
  expect(rest).toEqual({ refused: true, tool: `${server}_read_file`, reason: "The tool was not available to you." });
});
