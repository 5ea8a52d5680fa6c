import { startUpstream } from "@/lib/testing/mcp";
import { OFFICE_TOOLS } from "@/lib/testing/proof/office";
import { confirmEnforcing, expect, expectAccessible, signIn, test } from "./support/fixtures";

const HOOKS_PAGE = "/settings/ai-governance/hooks";

let upstream;
test.beforeAll(async () => void (upstream = await startUpstream({ tools: OFFICE_TOOLS })));
test.afterAll(() => upstream.close());

test("a hook goes from draft to replay to shadow to enforced, and a test keeps it there", async ({
  page,
  gatehouse,
}) => {
  await gatehouse.apply({ servers: [{ name: "hr", url: upstream.url }] });
  const [ann, bob] = [await gatehouse.agentKey("ann@example.org"), await gatehouse.agentKey("bob@example.org")];
  const lookUp = async (key) => (await gatehouse.callTool(key, "hr_lookup")).result.content[0].text;
  for (const key of [ann, ann, bob]) await lookUp(key);
  await gatehouse.callTool(ann, "hr_read", { path: "notes.txt" });
  await signIn(page, gatehouse);
  const panel = page.getByRole("dialog");

  await test.step("replay the draft", async () => {
    await page.goto(`${HOOKS_PAGE}?new=pii_field_redaction`);
    await panel.getByLabel("Name", { exact: true }).fill("Redact HR");
    await panel.getByRole("button", { name: "Replay", exact: true }).click();
    await expect(panel.getByText("Would have changed 3 calls by 2 users.")).toBeVisible();
    await expect(panel.getByRole("list", { name: "Changed fields" })).toHaveText("/rows/*/ssn in 3");
    const samples = panel.getByRole("list", { name: "Samples" });
    await samples.getByText("hr_lookup").first().click();
    await expect(samples).toContainText(/512-44-0193.*\[REDACTED\]/);
    await expectAccessible(page);
  });

  await test.step("watch it in shadow mode", async () => {
    await panel.getByRole("radio", { name: "Shadow" }).check();
    await panel.getByRole("button", { name: "Add hook" }).click();
    await expect(panel).toBeHidden();
    expect(await lookUp(ann)).toContain("512-44-0193");
    await page.reload();
    await expect(page.getByRole("region", { name: "In shadow mode" })).toContainText("would have changed 1 of 1 call");
    await expect(page.getByRole("region", { name: "Needs attention" })).toContainText("hr_purge");
    await expectAccessible(page);
  });

  await test.step("enforce it", async () => {
    await page.getByRole("button", { name: "Enforce Redact HR" }).click();
    await confirmEnforcing(page);
    await expect(page.getByRole("region", { name: "In shadow mode" })).toBeHidden();
    expect(await lookUp(ann)).not.toContain("512-44-0193");
  });

  await test.step("save the call as a test, and hear of it when a change breaks it", async () => {
    await page.goto(`${HOOKS_PAGE}?open=Redact+HR&view=health`);
    await panel
      .getByRole("link", { name: /hr_lookup/ })
      .first()
      .click();
    await panel.getByRole("button", { name: "Save as test" }).click();
    await panel.getByRole("link", { name: "Open the test" }).click();
    await expect(panel.getByText('The call is changed by "Redact HR"')).toBeVisible();
    await panel.getByRole("button", { name: "Close", exact: true }).click();
    await page.getByRole("tab", { name: "Hooks" }).click();
    await page.getByRole("switch", { name: "Enable Redact HR" }).click();
    await expect(page.getByText("1 saved test fails now")).toBeVisible();
    await expect(page.getByRole("main").getByRole("alert")).toContainText("It is switched off");
  });
});
