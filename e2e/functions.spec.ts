import { startUpstream, textOf } from "@/lib/testing/mcp";
import { confirmEnforcing, expect, expectAccessible, signIn, test } from "./support/fixtures";

test("a function is written, tried, put to work and rolled back", async ({ page, gatehouse }) => {
  const upstream = await startUpstream({ tools: { refund: () => "Refunded" } });
  await gatehouse.apply({ servers: [{ name: "billing", url: upstream.url }] });
  const key = await gatehouse.agentKey("dana@example.org");
  const refund = async (amount) => textOf((await gatehouse.callTool(key, "billing_refund", { amount })).result);
  await signIn(page, gatehouse);
  const panel = page.getByRole("dialog");
  const source = panel.getByRole("textbox", { name: "Source" });
  const outcome = panel.getByRole("group", { name: "Outcome" });
  const press = (name) => panel.getByRole("button", { name, exact: true }).click();

  await page.goto("/settings/ai-governance/functions");
  await page.getByRole("button", { name: "New function" }).first().click();
  await panel.getByLabel("Name", { exact: true }).fill("no-big-refunds");
  await source.fill("export default () => {\n  return { deny: };\n}");
  await press("Add function");
  await expect(panel.getByRole("alert")).toHaveText(/SyntaxError.*line 2/);
  await source.fill("");
  await press("Redact the output");
  await press("Run");
  await expect(panel.getByRole("group", { name: "return value" })).toContainText("Approved in [internal]");
  await press("Deny a call");
  await press("Run");
  await expect(outcome).toContainText("may refund at most 500");
  await expectAccessible(page);
  await press("Add function");

  await panel.getByRole("link", { name: "Use in a hook" }).click();
  await panel.getByLabel("Name", { exact: true }).fill("Refund limit");
  await press("Add hook");
  await confirmEnforcing(page);
  await expect(page.getByRole("switch", { name: "Enable Refund limit" })).toBeChecked();
  expect(await refund(900)).toBe("[-32000] dana@example.org may refund at most 500");
  expect(await refund(20)).toBe("Refunded");

  await page.getByRole("navigation").getByRole("link", { name: "Functions" }).click();
  await page.getByRole("row", { name: "Refund limit" }).getByRole("button", { name: "no-big-refunds" }).click();
  await source.fill('export default ({ input }) => (console.log("amount", input.amount), { deny: input.amount > 10 })');
  await expect(panel.getByRole("option", { name: "billing_refund" })).toHaveCount(2);
  await panel.getByLabel("Call to test with").selectOption({ index: 1 });
  await press("Run");
  await expect(outcome).toContainText("Denied");
  await expect(panel.getByRole("group", { name: "console" })).toHaveText("amount 20");
  await press("Save");
  await expect(panel.getByText("Version 2", { exact: true })).toBeVisible();
  expect(await refund(20)).toMatch(/^\[-32000\]/);

  await panel.getByRole("tab", { name: "Versions" }).click();
  await press("Version 1");
  await expect(source).toContainText("at most 500");
  await press("Roll back to this");
  await press("Roll back");
  await expect(panel.getByRole("button", { name: "Version 3 In use" })).toBeVisible();
  expect(await refund(20)).toBe("Refunded");
  expect((await gatehouse.calls()).map(({ hooks }) => hooks[0].function_version)).toEqual([3, 2, 1, 1]);
  await upstream.close();
});
