import { expect, expectAccessible, PASSWORD, test } from "./support/fixtures";

async function choosePassword(page, button) {
  await page.getByLabel("New password").fill(PASSWORD);
  await page.getByLabel("Repeat password").fill(PASSWORD);
  await page.getByRole("button", { name: button }).click();
}

test("the first admin tries the demo and invites a reviewer", async ({ page, gatehouse }) => {
  const panel = page.getByRole("dialog");
  const goTo = (name) => page.getByRole("navigation").getByRole("link", { name, exact: true }).click();
  const printedLink = () => /http\S+\/welcome\S+/.exec(gatehouse.output.stdout)?.[0];

  await test.step("the printed link creates the first admin", async () => {
    await expect.poll(printedLink).toBeTruthy();
    await page.goto(printedLink());
    await page.getByLabel("Email").fill("Ada@example.org");
    await choosePassword(page, "Create account");
    await expect(page.getByRole("region", { name: "Get started" })).toBeVisible();
  });

  await test.step("the demo shows a denial and a redaction", async () => {
    await page.getByRole("button", { name: "Add the demo" }).click();
    await expect(page.getByRole("region", { name: "Top denials" })).toContainText("demo_read_file");
    await expectAccessible(page);
    await page.getByRole("link", { name: "See the demo calls" }).click();
    await page.getByRole("button", { name: "demo_lookup_employee" }).click();
    await expect(panel).toContainText("[REDACTED]");

    await panel.getByRole("link", { name: "Open in playground" }).click();
    await page.getByRole("radio", { name: "Real call" }).click();
    await page.getByRole("button", { name: "Call the tool" }).click();
    await expect(page.getByRole("region", { name: "What the client gets" })).toContainText("[REDACTED]");

    await page.getByRole("button", { name: "Paste a call" }).click();
    await panel.getByRole("textbox").fill('{"name": "demo_search_tickets", "arguments": {"query": "a", "limit": 900}}');
    await panel.getByRole("button", { name: "Fill in the form" }).click();
    await page.getByRole("button", { name: "Run the hooks" }).click();
    await expect(page.getByRole("region", { name: "Changes to the input" })).toContainText(/limit.*900.*100/);
  });

  await test.step("one click removes it", async () => {
    await goTo("Overview");
    await page.getByRole("button", { name: "Remove the demo" }).click();
    await expect(page.getByRole("button", { name: "Add the demo" })).toBeVisible();
    expect((await gatehouse.api("GET", "/hooks")).items).toEqual([]);
  });

  await test.step("an invitation works once", async () => {
    await goTo("People");
    await page.getByRole("button", { name: "New user" }).click();
    await panel.getByLabel("Email or id").fill("rae@example.org");
    await panel.getByRole("radio", { name: "Reviewer" }).check();
    await panel.getByRole("button", { name: "Add user" }).click();
    await panel.getByRole("button", { name: "Create invitation link" }).click();
    const invitation = await panel.getByRole("group", { name: "invitation link" }).innerText();

    await page.goto(invitation);
    await choosePassword(page, "Set password");
    await page.getByRole("button", { name: "rae@example.org Reviewer" }).click();
    await page.getByRole("menuitem", { name: "Sign out" }).click();
    await expect(page).toHaveURL("/sign-in");
    const token = new URL(invitation).searchParams.get("token");
    expect((await gatehouse.request("GET", `/password-links/${token}`)).status).toBeGreaterThanOrEqual(400);
  });

  await test.step("sign-in returns to the page that was asked for", async () => {
    await page.goto("/settings/projects");
    await page.getByLabel("Email").fill("ada@example.org");
    await page.getByLabel("Password").fill("not the password");
    await page.getByRole("button", { name: "Sign in" }).click();
    await expect(page.getByText("The email or the password is wrong.")).toBeVisible();
    await page.getByLabel("Password").fill(PASSWORD);
    await page.getByRole("button", { name: "Sign in" }).click();
    await expect(page.getByRole("heading", { name: "Projects" })).toBeVisible();
  });
});
