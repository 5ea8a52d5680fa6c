import { startUpstream } from "@/lib/testing/mcp";
import { confirmEnforcing, expect, signIn, test } from "./support/fixtures";

const GOVERNANCE = "/settings/ai-governance";

test("editing loses nothing and overwrites nothing", async ({ page, gatehouse }) => {
  const upstream = await startUpstream({
    tools: { echo: () => "hello" },
    authorize: (headers) => headers.authorization === "Bearer s3cret",
  });
  await gatehouse.apply({
    projects: [{ name: "support" }],
    servers: [{ name: "crm", url: upstream.url, headers: { Authorization: "Bearer s3cret" }, prefix: "c_" }],
    hooks: [{ name: "Redact", pattern: "pii_field_redaction", options: { fields: ["ssn"] }, project: "support" }],
  });
  await signIn(page, gatehouse);
  const panel = page.getByRole("dialog").first();
  const save = () => panel.getByRole("button", { name: "Save" }).click();

  await test.step("errors appear at their field, and leaving asks first", async () => {
    await page.goto(`${GOVERNANCE}/hooks?open=Redact`);
    await panel.getByLabel("Priority").fill("1,000");
    await save();
    await expect(panel.getByLabel("Priority")).toBeFocused();
    await expect(panel.getByLabel("Priority")).toHaveAccessibleDescription(/Enter a number/);
    await page.keyboard.press("Escape");
    await page.getByRole("button", { name: "Keep editing" }).click();
    await panel.getByLabel("Priority").fill("7");
  });

  await test.step("another admin's change is a conflict", async () => {
    await gatehouse.api("PATCH", "/hooks/Redact", { mode: "shadow" });
    await save();
    await confirmEnforcing(page);
    await panel.getByRole("button", { name: "Load their version" }).click();
    await expect(panel.getByRole("radio", { name: "Shadow" })).toBeChecked();
    await panel.getByLabel("Fields").fill(" iban, salary ,");
    await save();
    await expect(panel).toBeHidden();
    const saved = { mode: "shadow", priority: 100, options: { fields: ["ssn", "iban", "salary"] } };
    expect(await gatehouse.api("GET", "/hooks/Redact")).toMatchObject(saved);
  });

  await test.step("rules are built and ordered without JSON", async () => {
    await page.getByRole("button", { name: "New hook" }).click();
    await panel.getByLabel("Pattern", { exact: true }).selectOption("PII detection");
    await panel.getByLabel("Try it").fill("Write to dana@example.org");
    await expect(panel.getByText("Found: email.")).toBeVisible();
    await panel.getByLabel("Pattern", { exact: true }).selectOption("Rules");
    const rule = (number) => panel.getByRole("group", { name: `rule ${number}`, exact: true });
    await panel.getByRole("button", { name: "Add rule" }).click();
    await rule(1).getByLabel("Tool", { exact: true }).fill("~(");
    await panel.getByRole("button", { name: "Add rule" }).click();
    await rule(2).getByLabel("User", { exact: true }).fill("*@example.org");
    await rule(2).getByLabel("Action").selectOption("Allow");
    await panel.getByRole("button", { name: "Move rule 2 up" }).click();
    await panel.getByRole("button", { name: "Add hook" }).click();
    await confirmEnforcing(page);
    await expect(rule(2).getByLabel("Tool", { exact: true })).toHaveAttribute("aria-invalid", "true");
    await rule(2).getByLabel("Tool", { exact: true }).fill("delete_*");
    await panel.getByRole("button", { name: "Add hook" }).click();
    await confirmEnforcing(page);
    await expect(panel).toBeHidden();
    const { project, options } = await gatehouse.api("GET", "/hooks/Rules");
    expect(project).toBeNull();
    expect(options.rules).toEqual([
      { user_id: "*@example.org", action: "allow" },
      { tool: "delete_*", action: "deny" },
    ]);
  });

  await test.step("a stored secret is kept, and a cleared field is cleared", async () => {
    await page.goto(`${GOVERNANCE}/servers?open=crm&view=settings`);
    await panel.getByText("More settings", { exact: true }).click();
    await panel.getByLabel("Prefix", { exact: true }).clear();
    await save();
    await expect(panel).toBeHidden();
    await gatehouse.api("POST", "/servers/crm/discover");
    const server = await gatehouse.api("GET", "/servers/crm");
    expect(server.status).toBe("healthy");
    expect((await gatehouse.api("GET", "/catalog")).items).toMatchObject([{ name: "crm_echo" }]);
  });

  await test.step("deleting something in use names what uses it", async () => {
    await page.goto("/settings/projects?open=support");
    await panel.getByRole("button", { name: "Delete" }).click();
    await page.getByRole("button", { name: "Delete project" }).click();
    await expect(page.getByRole("dialog").getByRole("alert")).toContainText("Redact");
  });

  await test.step("a UTF-16 document is previewed before it is applied", async () => {
    await page.goto("/settings/account");
    await page.getByRole("link", { name: "Configuration" }).click();
    await expect(page.getByRole("textbox", { name: "Configuration document" })).toBeVisible();
    const buffer = Buffer.from("\ufeffversion: 1\r\nhooks: []\r\n", "utf16le");
    await page.locator("input[type=file]").setInputFiles({ name: "gatehouse.yaml", mimeType: "text/yaml", buffer });
    await page.getByRole("button", { name: "Preview changes" }).click();
    await expect(page.getByText("including 2 deletions")).toBeVisible();
    await page.getByRole("link", { name: "Projects" }).click();
    await page.getByRole("button", { name: "Keep editing" }).click();
    await page.evaluate(() => history.back());
    await page.getByRole("button", { name: "Keep editing" }).click();
    expect((await gatehouse.api("GET", "/hooks")).items).toHaveLength(2);
    await page.getByRole("button", { name: "Apply 2 changes" }).click();
    await expect(page.getByText("Applied 2 changes")).toBeVisible();
    expect((await gatehouse.api("GET", "/hooks")).items).toEqual([]);
  });

  await test.step("live mode holds still under the pointer, and names stay text", async () => {
    const key = await gatehouse.agentKey("<b>bold</b>");
    const rows = page.getByRole("row", { name: "<b>bold</b>" });
    await gatehouse.callTool(key, "crm_echo");
    await page.goto(`${GOVERNANCE}/audit?live=1`);
    await rows.hover();
    await gatehouse.callTool(key, "crm_echo");
    await expect(page.getByRole("button", { name: "Show 1 new" })).toBeVisible();
    await expect(rows).toHaveCount(1);
    await page.mouse.move(0, 0);
    await expect(rows).toHaveCount(2);
  });
  await upstream.close();
});
