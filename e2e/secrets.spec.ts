import { startUpstream } from "@/lib/testing/mcp";
import { expect, expectAccessible, signIn, test } from "./support/fixtures";

test("a form asks for a secret again when its server moves, and the setting binds the API too", async ({
  page,
  gatehouse,
}) => {
  const [home, away] = await Promise.all([startUpstream(), startUpstream()]);
  await gatehouse.apply({ servers: [{ name: "crm", url: home.url, headers: { Authorization: "for-home" } }] });
  await signIn(page, gatehouse);
  const panel = page.getByRole("dialog");
  const save = () => panel.getByRole("button", { name: "Save", exact: true }).click();

  await page.goto("/settings/ai-governance/servers?open=crm");
  await panel.getByRole("tab", { name: "Settings" }).click();
  await panel.getByLabel("URL", { exact: true }).fill(away.url);
  await save();
  await expect(panel.getByText("Give this secret again")).toContainText(new URL(away.url).origin);
  expect(away.requests).toEqual([]);
  await panel.getByLabel("Headers: value 1").fill("${CRM_TOKEN}");
  await save();
  await expect(panel.getByText("a placeholder that nothing fills in")).toBeVisible();
  await panel.getByLabel("Headers: value 1").fill("for-away");
  await save();
  await expect.poll(() => away.requests.at(-1)?.headers.authorization).toBe("for-away");

  await page.goto("/settings/configuration");
  await page.getByRole("switch", { name: "Bind secrets" }).click();
  await page.getByRole("button", { name: "Save the setting for secrets" }).click();
  await expect(page.getByText("Saved the setting for secrets")).toBeVisible();
  await expectAccessible(page);
  expect((await gatehouse.request("PATCH", "/servers/crm", { url: home.url })).status).toBe(400);
  await Promise.all([home.close(), away.close()]);
});

test("a reviewer's run of the saved tests says which it could not run", async ({ page, gatehouse }) => {
  const source = "export default (_call, { secrets }) => ({ deny: !secrets.KEY })";
  const call = { tool: "hr_read_file", user: "dana@example.org", input: { path: "README.md" } };
  await gatehouse.apply({
    servers: [{ name: "hr", builtin: "demo" }],
    functions: [{ name: "ask", source, secrets: { KEY: "stored-0123456789" } }],
    hooks: [{ name: "Ask", event: "pre_tool_use", function: "ask" }],
    tests: [{ name: "Reads pass", ...call, expect: { outcome: "ALLOWED" } }],
  });
  await signIn(page, gatehouse, "reviewer");

  await page.goto("/settings/ai-governance/hooks?tab=tests");
  await expect(page.getByRole("row", { name: "Reads pass" })).toContainText("Passed");
  await page.getByRole("button", { name: "Run again" }).click();
  await expect(page.getByRole("row", { name: "Reads pass" })).toContainText("Not run");
});
