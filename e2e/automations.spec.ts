import { addAutomation, post, runWhen, sendEvent, signedHeaders, startTarget } from "@/lib/testing/automations";
import { connectClient, startUpstream, textOf } from "@/lib/testing/mcp";
import { expect, expectAccessible, signIn, test } from "./support/fixtures";

test("an offboarding automation built in the browser takes an agent's access away", async ({ page, gatehouse }) => {
  const inputSchema = { type: "object", properties: { title: { type: "string" } }, required: ["title"] };
  const upstream = await startUpstream({
    tools: { search: () => "found", open_ticket: { inputSchema, handler: () => ({ ticket: 42 }) } },
  });
  await gatehouse.apply({ servers: [{ name: "desk", url: upstream.url }] });
  const agent = await connectClient(gatehouse.mcpUrl, await gatehouse.agentKey("dana@example.org"));
  const search = async () => textOf(await agent.callTool({ name: "desk_search", arguments: {} }));
  await signIn(page, gatehouse);
  const dialog = page.getByRole("dialog");
  const press = (name) => page.getByRole("button", { name, exact: true }).click();

  await page.goto("/settings/ai-governance/automations");
  await page.getByRole("button", { name: "Offboarding" }).click();
  const ticket = dialog.getByRole("group", { name: "step 3" });
  await ticket.getByLabel("Tool", { exact: true }).fill("desk_open_ticket");
  await ticket.getByLabel("As user", { exact: true }).fill("bot@example.org");
  await ticket.getByLabel("title", { exact: true }).fill("Offboard {{ ctx.triger.email }}");
  await press("Add automation");
  await expect(ticket.getByRole("alert")).toContainText('Unknown field "triger"');
  await ticket.getByLabel("title", { exact: true }).fill("Offboard ");
  await expectAccessible(page);
  await press("Add automation");
  const secretDialog = page.getByRole("dialog", { name: "The webhook's secret" });
  const secret = await secretDialog.getByRole("group", { name: "secret" }).innerText();
  const url = await secretDialog.getByRole("group", { name: "listener URL" }).innerText();
  await press("Done");

  const event = { email: "Dana@example.org", status: "terminated" };
  expect((await sendEvent(url, event, secret)).body.triggered).toBe(false);
  expect(await search()).toBe("found");
  await page.goto("/settings/ai-governance/automations?open=offboarding");
  await ticket.getByLabel("title", { exact: true }).press("End");
  await press("Insert a field into title");
  await page.getByRole("menuitem", { name: "ctx.trigger.email" }).click();
  await press("Publish");
  await expect(page.getByText("Published version 1")).toBeVisible();

  const { body } = await sendEvent(url, event, secret);
  await expect.poll(() => search().catch(String)).toContain("suspended");

  await page.goto(`/settings/ai-governance/webhooks?delivery=${body.delivery_id}`);
  await dialog.getByRole("link", { name: "The run that it started" }).click();
  const step = dialog.getByRole("listitem", { name: "ticket" });
  await step.getByText("Succeeded").click();
  await expect(step.getByRole("group", { name: "Input of ticket" })).toContainText("Offboard Dana@example.org");
  await expect(step.getByRole("group", { name: "Output of ticket" })).toContainText("42");
  await expectAccessible(page);
  await step.getByRole("link", { name: "The call and its hooks" }).click();
  await expect(page.getByRole("dialog", { name: "desk_open_ticket" })).toContainText("bot@example.org");
  await Promise.all([agent.close(), upstream.close()]);
});

test("an admin finds a sender's slip, replays the event, retries its run, drafts a change and rotates the secret", async ({
  page,
  gatehouse,
}) => {
  const target = await startTarget();
  target.routes["/"] = (response) => response.writeHead(404).end();
  const steps = [
    { id: "tell", type: "http_request", url: target.origin, headers: { Authorization: "Bearer token" } },
    { id: "pause", type: "wait", seconds: 3600 },
  ];
  const { url, trigger } = await addAutomation(gatehouse, steps, { name: "alerts", trigger: { type: "webhook" } });
  const headers = signedHeaders(trigger.secret, "{}");
  await post(url, "{}", { ...headers, "webhook-signature": `${headers["webhook-signature"]}=` });
  await signIn(page, gatehouse);
  const dialog = page.getByRole("dialog");
  const press = (name) => page.getByRole("button", { name, exact: true }).click();

  await page.goto("/settings/ai-governance/webhooks");
  await page.getByRole("cell", { name: "The signature is padded" }).click();
  await press("Replay");
  await press("Replay it");
  await dialog.getByRole("link", { name: "The run that it started" }).click();
  await expect(dialog.getByRole("alert")).toContainText("answered 404");
  delete target.routes["/"];
  await press("Retry step");
  await expect(dialog.getByRole("listitem", { name: "pause" })).toContainText("Waiting");
  await press("Cancel run");
  await press("Cancel the run");
  await expect(dialog.getByText("Cancelled by super_admin@example.org")).toBeVisible();

  await dialog.getByRole("link", { name: "alerts" }).click();
  await dialog.getByRole("group", { name: "step 2" }).getByLabel("Action").selectOption("upsert_user");
  await dialog.getByLabel("User", { exact: true }).fill("{{ ctx.trigger.email }}");
  await press("Save draft");
  await expect(dialog.getByText("Version 1 runs until you publish it")).toBeVisible();
  await press("Publish");
  await expect(page.getByText("Published version 2")).toBeVisible();

  await dialog.getByRole("tab", { name: "Webhook" }).click();
  await press("Rotate secret");
  await press("Rotate");
  const rotated = await page.getByRole("group", { name: "secret", exact: true }).innerText();
  await press("Done");
  await expect(dialog.getByText("Works until")).toBeVisible();
  await expectAccessible(page);
  const { body } = await sendEvent(url, { email: "new@example.org" }, rotated);
  expect((await runWhen(gatehouse, body.run_id)).steps[1].output).toMatchObject({ created: true });
  expect(target.requests.at(-1).headers.authorization).toBe("Bearer token");
  await press("Send a test event");
  await press("Send");
  await expect(dialog.getByText("A test by super_admin@example.org")).toBeVisible();
  await target.stop();
});
