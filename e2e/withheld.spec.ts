import { addAutomation, runWhen, sendEvent } from "@/lib/testing/automations";
import { startUpstream } from "@/lib/testing/mcp";
import { expect, expectAccessible, signIn, test } from "./support/fixtures";

const GOVERNANCE = "/settings/ai-governance";

test("no page calls a withheld result a refusal, and its step is not repeated unasked", async ({ page, gatehouse }) => {
  let moves = 0;
  const upstream = await startUpstream({ tools: { move: () => `Moved ${++moves}` } });
  const broken = { event: "post_tool_use", pattern: "credit_card_blocking", filter: "ctx.input.size > 5" };
  await gatehouse.apply({
    servers: [{ name: "files", url: upstream.url }],
    hooks: [
      { name: "Trial", ...broken, mode: "shadow", priority: 1 },
      { name: "Cards", ...broken, priority: 2 },
    ],
  });
  const key = await gatehouse.agentKey();
  for (const tool of ["files_move", "files_move", "no_such_tool"]) await gatehouse.callTool(key, tool);
  const step = { id: "move", type: "call_tool", tool: "files_move", user: "bot@example.org", input: {} };
  const { url } = await addAutomation(gatehouse, [step]);
  const { run_id } = (await sendEvent(url, {})).body;
  await runWhen(gatehouse, run_id);
  await signIn(page, gatehouse);
  const press = (name) => page.getByRole("button", { name, exact: true }).click();

  await test.step("the overview", async () => {
    await page.goto(`${GOVERNANCE}/overview`);
    await expect(page.getByRole("link", { name: /^Denied/ })).toContainText("3 ran, result withheld");
    await expect(page.getByRole("link", { name: /^files_move/ })).toContainText("Ran, withheld");
    await expectAccessible(page);
    await page.getByRole("link", { name: /^Unknown tools/ }).click();
    await expect(page.getByRole("row", { name: /no_such_tool/ })).toBeVisible();
    await expect(page.getByRole("row", { name: /files_move/ })).toHaveCount(0);
  });

  await test.step("the hooks, their health and the question before enforcing", async () => {
    await page.goto(`${GOVERNANCE}/hooks`);
    await expect(page.getByText("Each time the tool ran, but its result was withheld")).toBeVisible();
    await expect(page.getByText("3 ran, withheld")).toBeVisible();
    await press("Enforce Trial");
    await expect(page.getByRole("dialog")).toContainText("withheld the result of 3 of 3 calls");
    await page.goto(`${GOVERNANCE}/hooks?open=Cards`);
    const editor = page.getByRole("dialog", { name: "Cards", exact: true });
    await editor.getByRole("tab", { name: "Health" }).click();
    await expect(editor).toContainText("Ran, withheld3");
    await expect(editor.getByRole("link", { name: /files_move.*Ran, withheld/ })).toHaveCount(3);
  });

  await test.step("a retry", async () => {
    await page.goto(`${GOVERNANCE}/automations?run=${run_id}`);
    await press("Retry step");
    await expect(page.getByText("The tool already ran")).toBeVisible();
    expect(moves).toBe(3);
    await press("Repeat it");
    await expect.poll(() => moves).toBe(4);
  });

  await test.step("a replay", async () => {
    await gatehouse.api("PATCH", "/hooks/Cards", { enabled: false });
    await gatehouse.callTool(key, "files_move");
    await page.goto(`${GOVERNANCE}/hooks?open=Trial`);
    await press("Replay");
    await expect(page.getByText(/^Would have withheld the result of/)).toBeVisible();
    await expect(page.getByText("For 4 of those it would stop, the tool ran")).toBeVisible();
  });
  await upstream.close();
});
