import { listen } from "@/lib/testing/mcp/listen";
import { startUpstream } from "@/lib/testing/mcp/upstream";
import { expect, expectAccessible, signIn, test } from "./support/fixtures";

test("an admin imports servers and a hook server's YAML, and reads an experiment's results", async ({
  page,
  gatehouse,
}) => {
  const upstream = await startUpstream({ tools: { find: () => "found" } });
  await signIn(page, gatehouse);
  const panel = page.getByRole("dialog");

  async function importText(path: string, text: string, warning: string) {
    await page.goto(`/settings/ai-governance/${path}`);
    await page.getByRole("button", { name: "Import" }).click();
    await panel.getByRole("textbox").fill(text);
    await panel.getByRole("button", { name: "Preview" }).click();
    await expect(panel.getByText(warning)).toBeVisible();
    await expectAccessible(page);
    await panel.getByRole("button", { name: /^Apply/ }).click();
    await panel.getByRole("button", { name: "Done" }).click();
  }

  const servers = `{ "mcpServers": { // mine\n "web": { "url": "${upstream.url}" }, "old": { "command": "x", "disabled": true }, } }`;
  await importText("servers", servers, "old: Left out: it is switched off");
  await expect(page.getByRole("row", { name: /web/ })).toContainText("Healthy");

  const canary = `{ name: canary, weight: 100, server: { name: web-2, uri: "${upstream.url}", type: mcp } }`;
  const yaml = `health: { status: healthy }
ab_testing:
  enabled: true
  experiments: [{ name: rollout, toolkit: web, enabled: true, variants: [{ name: stable, weight: 0 }, ${canary}] }]`;
  await importText("hooks", yaml, "health: Left out");

  await gatehouse.callTool(await gatehouse.agentKey(), "web_find");
  await page.getByRole("button", { name: "rollout", exact: true }).click();
  const results = panel.getByRole("table", { name: "Results by variant" });
  await expect(results.getByRole("row", { name: /^canary 1 1 0\.0%/ })).toBeVisible();
  await upstream.close();
});

test("a fetched catalog can be browsed, and picked from in an experiment", async ({ page, gatehouse }) => {
  const items = ["SendMail", "ListMail"].map((name) => ({
    name,
    description: "Works with the signed-in user's mailbox.",
    toolkit: { name: "Mail", version: "1.2.0" },
    input: { parameters: [{ name: "to" }, { name: "subject" }] },
  }));
  const api = await listen((_request, response) => response.end(JSON.stringify({ items, total_count: 2 })));
  await signIn(page, gatehouse);
  const panel = page.getByRole("dialog");

  await page.goto("/settings/ai-governance/servers");
  await page.getByRole("link", { name: "Tool catalogs" }).click();
  await page.getByRole("button", { name: "New catalog" }).first().click();
  await panel.getByLabel("Name").fill("partner");
  await panel.getByLabel("URL").fill(api.origin);
  await panel.getByRole("button", { name: /Create|Save|Add/ }).click();
  await expect(panel.getByRole("row", { name: /Mail\.ListMail/ })).toBeVisible();
  await page.reload();
  await panel.getByRole("searchbox").fill("send");
  await expect(panel.getByRole("row", { name: /Mail\.ListMail/ })).toBeHidden();
  await expect(panel.getByRole("row", { name: /Mail\.SendMail/ })).toBeVisible();
  await expectAccessible(page);

  await page.goto("/settings/ai-governance/hooks?new=experiment");
  await panel.getByLabel("Pick a tool").fill("Mail.SendMail");
  await expect(panel.getByText('ctx.toolkit == "Mail" && ctx.upstream_name == "SendMail"')).toBeVisible();
  await api.stop();
});
