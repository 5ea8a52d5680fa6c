import { createAuthority } from "@/lib/testing/extensions/certificates";
import { replyWith, startHookServer } from "@/lib/testing/extensions/hook-server";
import { startUpstream, textOf } from "@/lib/testing/mcp";
import { confirmEnforcing, expect, expectAccessible, signIn, test } from "./support/fixtures";

test("an extension is added with mTLS, tried, put to work and watched", async ({ page, gatehouse }) => {
  const { ca, issue } = createAuthority("Test CA");
  const client = issue("gatehouse");
  const hookServer = await startHookServer({ ...issue("hooks"), ca, requestCert: true, rejectUnauthorized: true });
  hookServer.replies.pre = { code: "CHECK_FAILED", error_message: "Not outside the company" };
  const upstream = await startUpstream({ tools: { send: () => "Sent" } });
  await gatehouse.apply({ servers: [{ name: "mail", url: upstream.url }] });
  const key = await gatehouse.agentKey();
  const send = async () => textOf((await gatehouse.callTool(key, "mail_send")).result);
  await signIn(page, gatehouse);
  const panel = page.getByRole("dialog");
  const field = (label) => panel.getByLabel(label, { exact: true });
  const press = (name) => panel.getByRole("button", { name, exact: true }).click();

  await page.goto("/settings/ai-governance/extensions");
  await page.getByRole("button", { name: "New extension" }).first().click();
  await field("Name").fill("dlp");
  await field("Before the call").fill(hookServer.endpoints.pre);
  await field("Health").fill(hookServer.endpoints.health);
  await panel.getByRole("radio", { name: "Mutual TLS" }).check();
  await field("Client certificate").fill(client.cert);
  await field("Private key").fill(issue("other").key);
  await field("Certificate authority").fill(ca);
  await press("Add extension");
  await expect(panel.getByRole("alert")).toHaveText("It is not the key of this certificate");
  await expectAccessible(page);
  await field("Private key").fill(client.key);
  await press("Add extension");

  await field("Tool").fill("mail_send");
  await press("Send test request");
  await expect(panel.getByRole("group", { name: "request body" })).toContainText('"toolkit": "mail"');
  await expect(panel.getByRole("group", { name: "reply body" })).toContainText("CHECK_FAILED");
  await expect(panel.getByText("Healthy", { exact: true })).toBeVisible();
  await expectAccessible(page);

  await panel.getByRole("tab", { name: "Settings" }).click();
  await expect(field("Private key")).toHaveValue("");
  await field("Retries").fill("1");
  await press("Save");
  await expect(panel.getByRole("region", { name: "Test request" })).toBeVisible();
  await panel.getByRole("tab", { name: "Used by" }).click();
  await panel.getByRole("link", { name: "Use in a hook" }).click();
  await field("Name").fill("Outgoing mail");
  await panel.getByRole("radio", { name: "Fail open" }).check();
  await press("Add hook");
  await confirmEnforcing(page);
  await expect(page.getByRole("switch", { name: "Enable Outgoing mail" })).toBeChecked();

  expect(await send()).toBe("[-32000] Not outside the company");
  hookServer.replies.pre = replyWith(503, { error: "Scanner is down" });
  expect(await send()).toBe("Sent");
  expect(hookServer.requestsTo("pre").map((request) => request.client)).toEqual(Array(4).fill("gatehouse"));

  await page.getByRole("navigation").getByRole("link", { name: "Extensions" }).click();
  await page
    .getByRole("row", { name: /Outgoing mail.*1 of 2/ })
    .getByRole("button")
    .click();
  await expect(panel).toContainText("HTTP 503: Scanner is down (2 attempts)");

  await gatehouse.apply({ projects: [{ name: "support" }] });
  const more = [
    { name: "Last word", phase: "after", priority: 0 },
    { name: "Team check", project: "support", priority: 1 },
  ];
  for (const hook of more) await gatehouse.api("POST", "/hooks", { event: "pre_tool_use", extension: "dlp", ...hook });
  await page.goto("/settings/ai-governance/hooks");
  await page.getByLabel("As they run in project").selectOption("support");
  await expect(page.getByRole("main")).toContainText(
    /Organization, before.*Outgoing mail.*Project support.*Team check.*Organization, after.*Last word/,
  );
  expect(hookServer.misfits).toEqual([]);
  await Promise.all([hookServer.close(), upstream.close()]);
});
