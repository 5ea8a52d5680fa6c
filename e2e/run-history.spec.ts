import { addAutomation, runWhen, sendEvent } from "@/lib/testing/automations";
import { startUpstream } from "@/lib/testing/mcp";
import { expect, expectAccessible, signIn, test } from "./support/fixtures";

test("a run and its delivery say what was removed, and offer nothing that would run without it", async ({
  page,
  gatehouse,
}) => {
  const upstream = await startUpstream({ tools: { enrol: () => "enrolled" } });
  await gatehouse.apply({
    servers: [{ name: "payroll", url: upstream.url }],
    hooks: [{ name: "No SSNs", event: "pre_tool_use", pattern: "pii_detection", options: { mode: "block" } }],
  });
  const input = { name: "{{ ctx.trigger.name }}", ssn: "{{ ctx.trigger.ssn }}" };
  const step = { id: "enrol", type: "call_tool", tool: "payroll_enrol", user: "bot@example.org", input };
  const { url } = await addAutomation(gatehouse, [step], { name: "onboarding" });
  const { run_id, delivery_id } = (await sendEvent(url, { name: "Dana", ssn: "123-45-6789" })).body;
  await runWhen(gatehouse, run_id);
  await signIn(page, gatehouse);
  const dialog = page.getByRole("dialog");

  async function expectPanel(path: string, notice: string, offered: string[]) {
    await page.goto(`/settings/ai-governance/${path}`);
    await expect(dialog.getByText(notice)).toBeVisible();
    await expect(dialog).not.toContainText("6789");
    await expect(dialog.getByRole("button", { name: /^(Run again|Skip step|Retry step|Replay)$/ })).toHaveText(offered);
    await expectAccessible(page);
  }
  const [run, delivery] = [`automations?run=${run_id}`, `webhooks?delivery=${delivery_id}`];
  await expectPanel(run, "Values that a hook redacted or blocked were removed", ["Skip step", "Retry step"]);
  await expectPanel(delivery, "Values that a hook redacted or blocked were removed", ["Replay"]);

  await gatehouse.apply({ settings: { audit_payloads: false } });
  await expect.poll(async () => (await gatehouse.api("GET", `/webhooks/deliveries/${delivery_id}`)).body).toBeNull();
  await expectPanel(run, "The payload, inputs and outputs were not kept", []);
  await expectPanel(delivery, "The body was not kept", []);
  await upstream.close();
});
