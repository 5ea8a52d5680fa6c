import { mkdtemp, realpath, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { stdioUpstream } from "@/lib/testing/mcp";
import { expect, expectAccessible, signIn, test } from "./support/fixtures";

let folder;
test.beforeAll(async () => void (folder = await realpath(await mkdtemp(path.join(tmpdir(), "gatehouse command ")))));
test.afterAll(() => rm(folder, { recursive: true }));
test.use({ permissions: ["clipboard-read", "clipboard-write"] });

test("a pasted command line is split, starts, and warns that its users share it", async ({ page, gatehouse }) => {
  await Promise.all(["ada@example.org", "bo@example.org"].map((user) => gatehouse.agentKey(user)));
  await signIn(page, gatehouse);
  await page.goto("/settings/ai-governance/servers");
  await page.getByRole("button", { name: "New server" }).first().click();
  const panel = page.getByRole("dialog");
  const field = panel.getByRole("textbox", { name: "Command" });
  await panel.getByLabel("Name", { exact: true }).fill("local");
  await panel.getByRole("radio", { name: "Local process" }).check();
  await field.fill("cd /srv && node server.js");
  await expect(panel.getByText("It holds several commands")).toBeVisible();

  const { command, args } = stdioUpstream("--wait-for", "go on");
  await page.evaluate((line) => navigator.clipboard.writeText(line), `MODE=a "${command}" \\\n  '${args.join("' '")}'`);
  await field.press("ControlOrMeta+a");
  await field.press("ControlOrMeta+v");
  await expect(field).toHaveValue(command);
  await expect(panel.getByLabel("Arguments")).toHaveValue(args.join("\n"));
  await panel.getByLabel("Working folder").fill(folder);
  await expectAccessible(page);
  await panel.getByRole("button", { name: "Add server" }).click();
  await expect(panel.getByText("Starting", { exact: true })).toBeVisible();

  await writeFile(path.join(folder, "go on"), "");
  await expect(panel.getByText("local_echo")).toBeVisible();
  await expect(panel.getByText("Several users share one process")).toBeVisible();
  const saved = await gatehouse.api("GET", "/servers/local");
  expect(saved).toMatchObject({ command, args, env: { MODE: null }, cwd: folder, sessions: "auto" });
});
