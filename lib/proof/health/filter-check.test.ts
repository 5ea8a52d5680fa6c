import { beforeAll, expect, test } from "vitest";
import { startUpstream } from "@/lib/testing/mcp";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
const tool = (schema) => ({ handler: () => "", inputSchema: { type: "object", ...schema } });
const amount = { type: "number" };
const TOOLS = {
  pay: tool({ properties: { amount }, required: ["amount"] }),
  tip: tool({ properties: { amount } }),
  list: tool({}),
  order: tool({
    properties: { item: { $ref: "#/$defs/item" } },
    required: ["item"],
    $defs: { item: { properties: { id: amount, price: amount }, required: ["id"] } },
  }),
};

beforeAll(async () => {
  const upstream = await startUpstream({ tools: TOOLS });
  await scene.serve([{ name: "shop", prefix: "", url: upstream.url }]);
  return upstream.close;
});

const check = (filter) => scene.gatehouse.api("POST", "/hooks/check-filter", { filter, event: "pre_tool_use" });
const UNGUARDED = ["lacks amount: list,order", "may_omit amount: tip"];

test.each([
  ["ctx.input.amount > 5", UNGUARDED],
  ['ctx.input["amount"] > 5 || has(ctx.input.amount)', UNGUARDED],
  ["has(ctx.input.amount) && ctx.input.amount > 5", []],
  ['ctx.input.amount > 5 && "amount" in ctx.input', []],
  ["!has(ctx.input.amount) || ctx.input.amount > 5", []],
  ["(has(ctx.input.amount) ? ctx.input.amount : 0.0) > 5", []],
  ['ctx.tool_name == "pay" && ctx.input.amount > 5', []],
  ['ctx.tool_name == "pay" && ctx.input.amount > 5 || ctx.tool_name == "order" && ctx.input.item.id > 5', []],
  ['ctx.tool_name == "order" && ctx.input.item.price > 5', ["may_omit item.price: order"]],
  ["has(ctx.input.item.price) && ctx.input.item.price > 5", ["lacks item: pay,tip,list"]],
  ["has(ctx.input.item) && has(ctx.input.item.price) && ctx.input.item.price > 5", []],
])("%s", async (filter, expected) => {
  const { warnings } = await check(filter);
  expect(warnings.map(({ kind, field, tools }) => `${kind} ${field}: ${tools}`)).toEqual(expected);
});

test.each([
  ["", true],
  ['ctx.tool_name != ""', true],
  ['true || ctx.user.id == "ann"', true],
  ['ctx.toolkit == "shop"', false],
  ['ctx.tool_name != "pay"', false],
  ['ctx.user.id == "ann"', false],
])("whether %j matches every tool", async (filter, expected) => {
  expect((await check(filter)).matches_every_tool).toBe(expected);
});

test("a document and its dry run warn before a hook that matches every tool is enforced", async () => {
  const warningsOf = async (settings, query = "") => {
    const hooks = [{ name: "Ask", pattern: "require_approval", ...settings }];
    return (await scene.gatehouse.api("PUT", `/config${query}`, { hooks })).warnings;
  };
  const warning = ['Hook "Ask": It matches every tool, so it holds every call in the organization'];
  for (const harmless of [{ mode: "shadow" }, { enabled: false }, { filter: 'ctx.tool_name == "pay"' }]) {
    expect(await warningsOf(harmless)).toEqual([]);
    expect(await warningsOf({}, "?dry_run=true")).toEqual(warning);
    expect(await warningsOf({})).toEqual(warning);
  }
  expect(await warningsOf({})).toEqual([]);
});

test("every write of a hook warns when it matches every tool in a project where it runs", async () => {
  const { api } = scene.gatehouse;
  await api("POST", "/projects", { name: "lab" });
  const hook = { name: "Hold", pattern: "require_approval", filter: 'ctx.project == "default"' };
  const holds = (place) => [`Hook "Hold": It matches every tool, so it holds every call in ${place}`];
  const patched = async (change) => (await api("PATCH", "/hooks/Hold", change)).warnings;

  expect(await check(hook.filter)).toMatchObject({ matches_every_tool: false, matches_every_tool_in: ["default"] });
  expect((await api("POST", "/hooks", hook)).warnings).toEqual(holds("the project default"));
  expect(await patched({ project: "lab" })).toBeUndefined();
  expect(await patched({ filter: 'ctx.project == "lab" && ctx.tool_name != ""' })).toEqual(holds("the project lab"));
  expect(await patched({ filter: 'ctx.project == "lab" && ctx.toolkit == "shop"' })).toBeUndefined();
  expect((await api("PUT", "/hooks/Hold", { ...hook, filter: "" })).warnings).toEqual(holds("the organization"));
  expect(await patched({ filter: 'ctx.project != "other"' })).toEqual(holds("the projects default and lab"));
  expect(await patched({ mode: "shadow" })).toBeUndefined();
});
