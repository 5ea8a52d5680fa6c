import { mkdtemp, realpath, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { connectClient, textOf } from "@/lib/testing/mcp";
import { confirmEnforcing, expect, expectAccessible, signIn, test } from "./support/fixtures";

const FILESYSTEM_SERVER = path.resolve("node_modules/@modelcontextprotocol/server-filesystem/dist/index.js");

let folder;
test.beforeAll(async () => {
  folder = await realpath(await mkdtemp(path.join(tmpdir(), "gatehouse-files-")));
  await writeFile(path.join(folder, "dana.json"), JSON.stringify({ name: "Dana", ssn: "123-45-6789" }));
  await writeFile(path.join(folder, ".env"), "TOKEN=hunter2");
});
test.afterAll(() => rm(folder, { recursive: true }));

test("hooks that are set up in the browser govern a real client's calls", async ({ page, gatehouse }) => {
  await signIn(page, gatehouse);
  const panel = page.getByRole("dialog");
  const goTo = (name) => page.getByRole("navigation").getByRole("link", { name, exact: true }).click();

  await page.goto("/");
  await page.getByRole("link", { name: "Add a server" }).click();
  await panel.getByLabel("Name", { exact: true }).fill("files");
  await panel.getByRole("radio", { name: "Local process" }).check();
  await panel.getByLabel("Command").fill(`"${process.execPath}" "${FILESYSTEM_SERVER}" "${folder}"`);
  await panel.getByRole("button", { name: "Split into arguments" }).click();
  await panel.getByRole("button", { name: "Add server" }).click();
  await expect(panel.getByLabel("Classification of files_read_text_file")).toHaveValue("READ", { timeout: 45_000 });
  await panel.getByRole("button", { name: "Close" }).click();

  await goTo("Hooks");
  await page.getByRole("button", { name: "PII field redaction" }).click();
  const filter = panel.getByRole("textbox", { name: "Filter" });
  await filter.fill('ctx.tool == "files"');
  await expect(panel.getByRole("alert")).toContainText("tool");
  await filter.fill('ctx.tool_name.startsWith("files_read_text")');
  await expect(panel.getByText("Matches 1 tool.")).toBeVisible();
  await panel.getByRole("button", { name: "Add hook" }).click();
  await page.getByRole("button", { name: "New hook" }).click();
  await panel.getByLabel("Pattern", { exact: true }).selectOption("Sensitive file guard");
  await panel.getByRole("button", { name: "Add hook" }).click();
  await confirmEnforcing(page);
  await expect(page.getByRole("switch", { name: "Enable Sensitive file guard" })).toBeChecked();

  await goTo("Keys");
  await page.getByRole("button", { name: "New key" }).first().click();
  await panel.getByLabel("Name").fill("Laptop");
  await panel.getByRole("button", { name: "Create key" }).click();
  const key = await panel.getByRole("group", { name: "key", exact: true }).innerText();
  await panel.getByRole("button", { name: "Done" }).click();

  const client = await connectClient(gatehouse.url, key);
  const read = (file) =>
    client.callTool({ name: "files_read_text_file", arguments: { path: path.join(folder, file) } });
  const employee = await read("dana.json");
  const secrets = await read(".env");
  await client.close();
  expect(JSON.parse(textOf(employee))).toEqual({ name: "Dana", ssn: "[REDACTED]" });
  expect(JSON.stringify(employee)).not.toContain("123-45-6789");
  expect(secrets.isError).toBe(true);
  expect(textOf(secrets)).toMatch(/^\[-32000\]/);

  await goTo("Audit");
  await page.getByRole("row", { name: "Mutated" }).getByRole("button").click();
  await expect(panel.getByRole("listitem").filter({ hasText: "PII field redaction" })).toContainText("Mutated");
  await expect(panel.getByRole("region", { name: "Output" })).toContainText('"ssn": "[REDACTED]"');
  await expectAccessible(page);
  await page.keyboard.press("Escape");
  await page.getByLabel("Outcome").selectOption("Denied");
  await expect(page.getByRole("row", { name: "Mutated" })).toBeHidden();
  await page.getByRole("row", { name: "Denied" }).getByRole("button").click();
  await expect(panel).toBeVisible();
  await page.reload();
  await expect(panel.getByRole("listitem").filter({ hasText: "Sensitive file guard" })).toContainText("Denied");
});
