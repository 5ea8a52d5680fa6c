import { describe, expect, test } from "vitest";
import { hookSchema } from "@/lib/contracts/hooks";
import { parseJson } from "@/lib/contracts/json";
import { createBuiltinToolsets } from "./index";
import { DEMO_CALLS, DEMO_HOOKS } from "./demo-setup";

const origin = { door: "mcp", project: "support", user: { id: "u1", groups: ["eu"], attributes: { risk: "high" } } };

async function call(toolset, name, input = {}, lastRefusal = async () => undefined) {
  const result = await createBuiltinToolsets({ lastRefusal })(toolset).call(name, input, origin);
  return result.isError ? result.content[0].text : JSON.parse(result.content[0].text);
}

describe("the gatehouse toolset", () => {
  const trace = (fields) => ({ name: "Guard", event: "pre_tool_use", status: "DENIED", shadow: false, ...fields });
  const why = (fields) =>
    call("gatehouse", "why_refused", {}, async () => ({
      ...{ id: "c1", time: "t", tool: "hr_find", server: "hr", reason: "Not today", input: { q: "private" } },
      ...fields,
    }));

  test("whoami names the caller, whatever the arguments claim", async () => {
    expect(await call("gatehouse", "whoami", { origin: { user: { id: "u2" } } })).toEqual({
      user: "u1",
      project: "support",
      groups: ["eu"],
    });
  });

  test("why_refused asks about the caller alone", async () => {
    const asked = [];
    const answer = await call("gatehouse", "why_refused", { user: "u2" }, async (who) => void asked.push(who));
    expect(asked).toEqual([origin]);
    expect(answer.refused).toBe(false);
  });

  test("why_refused names the hook that decided, not a shadow or one that failed open", async () => {
    const hooks = [
      trace({ name: "Open", status: "ERROR", failed_open: true }),
      trace(),
      trace({ name: "S", shadow: true }),
    ];
    expect(await why({ hooks })).toEqual({
      ...{ refused: true, call_id: "c1", time: "t", tool: "hr_find" },
      ...{ hook: "Guard", reason: "Not today", tool_ran: false },
    });
  });

  test.each([
    ["a post hook denied", [{ event: "post_tool_use" }]],
    ["its filter failed", [{ event: "post_tool_use", status: "FILTER_ERROR" }]],
    ["a pre hook denied the client's answer", [{}]],
    ["no hook decided", []],
  ])("why_refused says that the tool ran when %s", async (_case, hooks) => {
    const reason = "No. The tool ran, but its result was withheld.";
    const answer = await why({ ran: true, reason, hooks: hooks.map(trace) });
    expect(answer).toMatchObject({ tool_ran: true, reason: expect.stringContaining("its result was withheld") });
  });

  test("why_refused tells a hidden tool from a missing one in no way", async () => {
    const missing = await why({ server: null, reason: "Unknown tool", hooks: [] });
    expect(await why({ hooks: [trace({ event: "access" })] })).toEqual(missing);
  });

  test("why_refused keeps a failed hook's internals", async () => {
    const answer = await why({ reason: "ECONNREFUSED dlp.internal", hooks: [trace({ status: "ERROR" })] });
    expect(answer.reason).toMatch(/could not reach a decision/);
  });
});

describe("the demo", () => {
  test("its hooks are valid and reach the demo alone", () => {
    expect(DEMO_HOOKS).toHaveLength(5);
    for (const hook of DEMO_HOOKS) expect(hookSchema.parse(hook).filter).toBe('ctx.toolkit == "demo"');
  });

  test.each(DEMO_CALLS)("$tool answers with labelled data", async ({ tool, input }) => {
    expect((await call("demo", tool.replace("demo_", ""), input)).note).toMatch(/^Demo data/);
  });

  test("deleting changes nothing", async () => {
    await call("demo", "delete_record", { id: "E-1001" });
    expect(await call("demo", "lookup_employee", { id: "E-1001" })).toMatchObject({ salary: 72000 });
  });

  test("bad input says what would work", async () => {
    expect(await call("demo", "read_file", { path: "constructor" })).toMatch(/^\[-32602\].*README\.md/);
    expect(await call("demo", "search_tickets", parseJson('{"query":"","limit":12345678901234567890}'))).toMatch(
      /^\[-32602\].*\n- limit/,
    );
  });
});
