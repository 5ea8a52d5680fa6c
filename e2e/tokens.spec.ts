import { startUpstream, textOf } from "@/lib/testing/mcp";
import { expect, expectAccessible, signIn, test } from "./support/fixtures";

const ADDRESS = "oswin.marsh@rival.example";

test("an admin sets up tokens, sees whom a held mail is for, and finds only the token in the audit", async ({
  page,
  gatehouse,
}) => {
  const upstream = await startUpstream({ tools: { find: () => ADDRESS, send: ({ to }) => `Sent to ${to}` } });
  const filter = 'has(ctx.input.to) && !ctx.input.to.endsWith("@example.org")';
  await gatehouse.apply({
    servers: ["crm", "mail"].map((name) => ({ name, url: upstream.url })),
    hooks: [
      { name: "Outside mail", pattern: "require_approval", filter },
      { name: "Hide people", event: "post_tool_use", pattern: "pii_detection", filter: 'ctx.toolkit == "crm"' },
    ],
  });
  await signIn(page, gatehouse);
  const panel = page.getByRole("dialog");

  await page.goto("/settings/ai-governance/hooks?open=Hide people");
  await panel.getByRole("radio", { name: "Tokenize" }).check();
  await panel.getByRole("textbox", { name: "Restore real values for" }).fill('ctx.tool_name == "mail_send"');
  await panel.getByLabel("Try it").fill(`Write to ${ADDRESS}`);
  await expect(panel).toContainText(/Write to \[EMAIL_[\da-f]{12}\]/);
  await expectAccessible(page);
  await panel.getByRole("button", { name: "Save" }).click();
  await expect.poll(async () => (await gatehouse.api("GET", "/hooks/Hide people")).options.mode).toBe("tokenize");

  const key = await gatehouse.agentKey("ann@example.org");
  const call = async (tool, input = {}) => textOf((await gatehouse.callTool(key, tool, input)).result);
  const to = await call("crm_find");
  const held = call("mail_send", { to });
  await page.goto("/settings/ai-governance/approvals");
  await page.getByRole("button", { name: "mail_send" }).click();
  await expect(panel).toContainText(to);
  await expect(panel).not.toContainText(ADDRESS);
  await panel.getByRole("button", { name: "Show the values" }).click();
  await expect(panel.getByRole("region", { name: "Tokens" })).toContainText(ADDRESS);
  await expectAccessible(page);
  await panel.getByRole("button", { name: "Approve" }).click();
  expect([await held, upstream.calls.at(-1).input]).toEqual([`Sent to ${to}`, { to: ADDRESS }]);

  await panel.getByRole("link", { name: "The call that it let through" }).click();
  await expect(panel.getByRole("region", { name: "Restored tokens" })).toContainText(to);
  await expect(panel).not.toContainText(ADDRESS);
  await upstream.close();
});
