import { connectClient, startUpstream, textOf } from "@/lib/testing/mcp";
import { OFFICE_TOOLS } from "@/lib/testing/proof/office";
import { expect, expectAccessible, signIn, test } from "./support/fixtures";

let upstream;
test.beforeAll(async () => void (upstream = await startUpstream({ tools: OFFICE_TOOLS })));
test.afterAll(() => upstream.close());

test("a reviewer approves one held call, rejects another, and cannot approve their own", async ({
  page,
  gatehouse,
}) => {
  const hooks = [{ name: "Payments", pattern: "require_approval", filter: 'ctx.tool_name == "hr_pay"' }];
  await gatehouse.apply({ servers: [{ name: "hr", url: upstream.url }], hooks });
  const reviewer = await signIn(page, gatehouse, "reviewer");
  const agent = await connectClient(gatehouse.url, await gatehouse.agentKey("ann@example.org"));
  const pay = (to) => agent.callTool({ name: "hr_pay", arguments: { amount: 900, to } }).then(textOf);
  const panel = page.getByRole("dialog");
  async function openRequest() {
    await page.goto("/settings/ai-governance/approvals");
    await page.getByRole("button", { name: "hr_pay" }).click();
  }

  await test.step("approve, and follow the trail to the call and back", async () => {
    const held = pay("acme");
    await openRequest();
    await expect(panel).toContainText("ann@example.org");
    await expect(panel.getByRole("region", { name: "Input" }).first()).toContainText('"to": "acme"');
    await expectAccessible(page);
    expect(upstream.calls).toEqual([]);
    await panel.getByLabel("Reason").fill("Invoice checked");
    await panel.getByRole("button", { name: "Approve" }).click();
    expect(await held).toBe("Paid");

    await panel.getByRole("link", { name: "The call that it let through" }).click();
    await expect(panel.getByRole("list", { name: "Hook timeline" })).toContainText(`Approved by ${reviewer}`);
    await panel.getByRole("link", { name: "Open the approval" }).click();
    await expect(panel.getByText("Approved, used")).toBeVisible();
  });

  await test.step("reject an input that hides characters", async () => {
    const held = pay("acme\u202e");
    await openRequest();
    await expect(panel).toContainText('"acme\\u202e"');
    await panel.getByLabel("Reason").fill("Not our supplier");
    await panel.getByRole("button", { name: "Reject" }).click();
    expect(await held).toContain("rejected this call: Not our supplier");
  });

  await test.step("leave one's own call to someone else", async () => {
    const held = gatehouse.callTool(await gatehouse.agentKey(reviewer), "hr_pay", { amount: 1, to: "me" });
    await openRequest();
    await expect(panel.getByRole("button", { name: "Approve" })).toBeDisabled();
    await panel.getByRole("button", { name: "Reject" }).click();
    expect((await held).result.isError).toBe(true);
  });

  await agent.close();
  expect(upstream.calls).toHaveLength(1);
});
