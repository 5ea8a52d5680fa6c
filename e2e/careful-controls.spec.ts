import { startUpstream } from "@/lib/testing/mcp";
import { OFFICE_TOOLS } from "@/lib/testing/proof/office";
import { expect, expectAccessible, signIn, test } from "./support/fixtures";

const GOVERNANCE = "/settings/ai-governance";
const mail = { handler: () => "", inputSchema: { type: "object", properties: { to: { pattern: "^(?!\\.)" } } } };

let upstream;
test.beforeAll(async () => void (upstream = await startUpstream({ tools: { ...OFFICE_TOOLS, mail } })));
test.afterAll(() => upstream.close());
test.beforeEach(async ({ page, gatehouse }) => {
  await gatehouse.apply({ servers: [{ name: "hr", url: upstream.url }] });
  await signIn(page, gatehouse);
});

test("no hook is enforced on every tool, or on calls that it fails on, without a question", async ({
  page,
  gatehouse,
}) => {
  const panel = page.getByRole("dialog", { name: "New hook" });
  const question = page.getByRole("dialog", { name: /^Enforce / });
  const answer = (name) => question.getByRole("button", { name, exact: true }).click();
  const stored = (name) => gatehouse.api("GET", `/hooks/${name}`);
  const name = panel.getByLabel("Name", { exact: true });
  const add = panel.getByRole("button", { name: "Add hook" });

  await test.step("an approval hook starts on destructive tools, last in order", async () => {
    await page.goto(`${GOVERNANCE}/approvals`);
    await page.getByRole("link", { name: "Add an approval hook" }).click();
    await expect(panel.getByText("Matches 1 tool.")).toBeVisible();
    await page.goto(`${GOVERNANCE}/hooks?new=1`);
    await panel.getByLabel("Pattern", { exact: true }).selectOption("require_approval");
    await name.fill("Ask");
    await add.click();
    await expect(panel).toBeHidden();
    const filter = expect.stringContaining("DESTRUCTIVE");
    expect(await stored("Ask")).toMatchObject({ filter, phase: "after", priority: 1000 });
  });

  await test.step("saving and switching on both ask", async () => {
    await page.goto(`${GOVERNANCE}/hooks?new=sensitive_file_guard`);
    await name.fill("Files");
    await add.click();
    await expect(question).toContainText("It matches every tool");
    await expectAccessible(page);
    await answer("Cancel");
    expect((await gatehouse.api("GET", "/hooks")).items).toHaveLength(1);
    await add.click();
    await answer("Enforce");
    const enabled = page.getByRole("switch", { name: "Enable Files" });
    await enabled.click();
    await expect.poll(() => stored("Files")).toMatchObject({ enabled: false });
    await page.reload();
    await enabled.click();
    await answer("Cancel");
    await expect(enabled).not.toBeChecked();
    await enabled.click();
    await answer("Enforce");
    await expect.poll(() => stored("Files")).toMatchObject({ enabled: true });
  });

  await test.step("a filter that names only a project asks too", async () => {
    const hook = { name: "Hold", pattern: "require_approval", filter: 'ctx.project == "default"', enabled: false };
    await gatehouse.api("POST", "/hooks", hook);
    await page.reload();
    await page.getByRole("switch", { name: "Enable Hold" }).click();
    await expect(question).toContainText("holds every call in the project default");
    await answer("Cancel");
  });

  await test.step("a shadow hook's failures count as denials", async () => {
    const hook = { name: "Large", pattern: "rate_limit", filter: "ctx.input.amount > 5", mode: "shadow" };
    await gatehouse.api("POST", "/hooks", hook);
    await gatehouse.callTool(await gatehouse.agentKey(), "hr_read", { path: "a" });
    await page.goto(`${GOVERNANCE}/hooks?open=Large`);
    const editor = page.getByRole("dialog", { name: "Large", exact: true });
    await expect(editor.getByText('hr_pay may omit the input field "amount"')).toBeVisible();
    await editor.getByRole("button", { name: "Replay", exact: true }).click();
    await expect(editor).toContainText("Would have denied 1 call by 1 user (1 because it failed).");
    await editor.getByRole("tab", { name: "Health" }).click();
    await expect(editor).toContainText("Would deny1");
    await expect(editor.getByRole("link", { name: /hr_read/ })).toBeVisible();
    await editor.getByRole("button", { name: "Enforce Large" }).click();
    await expect(question).toContainText("denied 1 of 1 call (1 denied because it failed)");
    await answer("Enforce");
    await expect.poll(() => stored("Large")).toMatchObject({ mode: "enforce" });
  });
});

test("a classification is saved when it is chosen, not on the way there", async ({ page, gatehouse }) => {
  const saved = [];
  page.on("request", (request) => request.method() === "PATCH" && saved.push(request.postDataJSON().tools.read));
  await page.goto(`${GOVERNANCE}/servers?open=hr`);
  const select = page.getByLabel("Classification of hr_read");
  for (const key of ["ArrowDown", "s"]) await select.press(key);
  await expect(select).toHaveValue("SENSITIVE");
  await page.getByLabel("Search tools").click();
  await expect(select).toHaveValue("READ");

  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await select.press(key);
  await expect.poll(() => gatehouse.api("GET", "/servers/hr")).toMatchObject({ tools: { read: {} } });
  await select.selectOption("DANGEROUS");
  await expect.poll(() => saved).toEqual([{ classification: "DESTRUCTIVE" }, { classification: "DANGEROUS" }]);

  await page.getByRole("button", { name: /hr_mail.*Partly checked/ }).click();
  await expect(page.getByRole("list", { name: "Unchecked parts" })).toHaveText(
    "#/properties/to/pattern: it has a lookahead",
  );
});

test("on a phone, a tool's badge and its unsaved classification can be read", async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto(`${GOVERNANCE}/servers?open=hr`);
  await expect(page.getByText("Partly checked")).toBeInViewport({ ratio: 1 });
  expect(await page.getByText("Partly checked").evaluate((text) => text.scrollWidth - text.clientWidth)).toBe(0);
  const select = page.getByLabel("Classification of hr_read");
  const width = async () => (await select.boundingBox()).width;
  const whenSaved = await width();
  await select.press("s");
  await expect(page.getByRole("button", { name: "Save (Enter)" })).toBeVisible();
  expect(await width()).toBe(whenSaved);
});
