import { connectClient, startUpstream } from "@/lib/testing/mcp";
import { expect, expectAccessible, signIn, test } from "./support/fixtures";

test("the audit tells a withheld result from a denial, and shows all that was sent", async ({ page, gatehouse }) => {
  const upstream = await startUpstream({ tools: { move: () => "Moved the file of card 4111 1111 1111 1111" } });
  await gatehouse.apply({
    servers: [{ name: "files", url: upstream.url }],
    hooks: [
      { name: "Cards", pattern: "credit_card_blocking" },
      { name: "Secret files", pattern: "sensitive_file_guard" },
    ],
  });
  const client = await connectClient(gatehouse.url, await gatehouse.agentKey());
  for (const path of [".env", "notes.txt"])
    await client.callTool({ name: "files_move", arguments: { path }, _meta: { workspace: "billing" } });
  await Promise.all([client.close(), upstream.close()]);

  await signIn(page, gatehouse, "reviewer");
  await page.goto("/settings/ai-governance/audit");
  await expect(page.getByRole("row", { name: "Denied" })).toContainText("Secret files");
  await page.getByRole("row", { name: "Ran, withheld" }).getByRole("button").click();
  const panel = page.getByRole("dialog");
  await expect(panel).toContainText("The tool ran, but its result was withheld.");
  await expect(panel.getByRole("region", { name: "Also sent" })).toContainText("billing");
  await expectAccessible(page);
});
