import { expect, expectAccessible, signIn, test } from "./support/fixtures";

test("an admin's key outlasts a stray click, is theirs in approvals, and is offered for revocation", async ({
  page,
  gatehouse,
}) => {
  await gatehouse.api("POST", "/demo");
  const leaver = await signIn(page, gatehouse, "super_admin", "leaver@example.org");
  const dialog = page.getByRole("dialog");
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  async function expectKept(label) {
    const secret = dialog.getByRole("group", { name: label, exact: true });
    const text = await secret.innerText();
    await page.mouse.click(5, 300);
    await page.keyboard.press("Escape");
    await expectAccessible(page);
    await expect(secret).toHaveText(text);
    return text;
  }

  const key = await test.step("a secret that is shown once stays until its panel is closed on purpose", async () => {
    await page.goto("/settings/people?open=leaver@example.org&view=sign-in");
    await press("Create reset link");
    await expectKept("reset link");
    await dialog.getByRole("tab").first().click();
    await press("Stay");
    await expectKept("reset link");

    await page.goto("/settings/projects");
    await page.getByRole("link", { name: "Keys" }).click();
    await page.getByRole("button", { name: "New key" }).first().click();
    await dialog.getByLabel("Name").fill("Support bot");
    await dialog.getByLabel("User").fill("bot@example.org");
    await press("Create key");
    const shown = await expectKept("key");
    await page.evaluate(() => history.back());
    await expect(page.getByRole("heading", { name: "Have you copied the secret?" })).toBeVisible();
    await press("Stay");
    const asked = page.waitForEvent("dialog");
    await page.evaluate(() => void setTimeout(() => location.reload()));
    await (await asked).dismiss();
    expect(await expectKept("key")).toBe(shown);
    await press("Done");
    await expect(page.getByRole("row", { name: "Support bot" })).toContainText(leaver);
    return shown;
  });

  await test.step("its maker may not approve its call, until the setting says so", async () => {
    await gatehouse.api("POST", "/hooks", { name: "Gate", pattern: "require_approval", options: { wait_s: 0 } });
    await gatehouse.callTool(key, "demo_read_file", { path: "README.md" });
    const [{ url }] = (await gatehouse.api("GET", "/approvals")).items;
    await page.goto(url);
    await expect(dialog).toContainText("You made the key or webhook secret");
    await expect(dialog.getByRole("button", { name: "Approve" })).toBeDisabled();

    await page.goto("/settings/configuration");
    await page.getByLabel("Let key makers approve").click();
    await gatehouse.api("PUT", "/settings", { approvals_require_sign_in: true });
    await press("Save the approval settings");
    await expect(page.getByText("Saved the approval settings")).toBeVisible();
    const both = { approvals_require_sign_in: true, key_makers_may_approve: true };
    expect(await gatehouse.api("GET", "/settings")).toMatchObject(both);
    await page.goto(url);
    await expect(page.getByText("so possibly their own")).toBeAttached();
    await press("Approve");
    await expect(dialog).toContainText(`Approved by ${leaver}`);
  });

  await test.step("the audit shows who made a playground call", async () => {
    const data = { tool: "demo_read_file", user: "bot@example.org", input: { path: "notes.md" } };
    await expect(await page.request.post("/api/v1/playground/call", { data })).toBeOK();
    await page.goto("/settings/ai-governance/audit");
    await page.getByText(`by ${leaver}`).click();
    await expect(dialog).toContainText(`Made by${leaver}`);
  });

  await test.step("suspending them offers their keys, and so does the list of deleted users", async () => {
    const data = { name: "ci", kind: "admin", role: "super_admin" };
    const ci = await (await page.request.post("/api/v1/keys", { data })).json();
    await gatehouse.api("POST", "/projects", { name: "web" }, { key: ci.key });
    await page.goto("about:blank");
    await signIn(page, gatehouse, "reviewer");
    await page.goto("/settings/ai-governance/audit?tab=changes");
    await expect(page.getByText(`key ci, made by ${leaver}`)).toBeVisible();
    await page.goto("/settings/people?open=leaver@example.org");
    await press("Made 2 keys");
    await expect(page.getByRole("table", { name: "Keys that they made" })).toContainText("Support bot");
    await expect(page.getByRole("button", { name: /^Revoke/ })).toHaveCount(0);

    await page.goto("about:blank");
    await signIn(page, gatehouse);
    await page.goto("/settings/people?open=leaver@example.org");
    await dialog.getByText("Suspended", { exact: true }).click();
    await press("Save");
    await expect(page.getByRole("table", { name: "Keys that they made" })).toContainText("Support bot");
    await press("Keep them");
    await page.goto("/settings/ai-governance/overview");
    await expect(page.getByText("is suspended, but made 1 admin key that still works")).toBeVisible();

    await page.goto("/settings/people");
    await press(leaver);
    await press("Delete");
    await press("Delete user");
    await press("Keep them");
    await page.getByRole("tab", { name: "Deleted" }).click();
    await press("Made 2 keys");
    await expectAccessible(page);
    await press("Revoke 2 keys");
    await expect(dialog).toBeHidden();
    expect((await gatehouse.api("GET", "/keys")).items).toEqual([]);

    await press(`Add ${leaver} again`);
    await press("Add user");
    await expect(page.getByText("Nobody is deleted")).toBeVisible();
  });
});
