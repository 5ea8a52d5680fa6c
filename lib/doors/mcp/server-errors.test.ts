import { ProtocolError } from "@modelcontextprotocol/server";
import { expect, it } from "vitest";
import { textOf } from "@/lib/testing/mcp/client";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
const SECRET = 'k9Qz"7Lm2\\Vx8Rt4Wp6Yb1';
const LINK = "https://login.example.org/start?flow=7";
const failing = (code: number, message: string, data: object) => () =>
  Promise.reject(new ProtocolError(code, message, data));

it.for(["legacy", "modern"] as const)(
  "carries the data of a %s server's errors through the hooks",
  async (generation) => {
    const broken = failing(-32010, "Bad row", { row: 4, person: { ssn: "123-45-6789", salary: 91234 }, sent: SECRET });
    const upstream = await scene.upstream({
      generation,
      tools: { broken, card: failing(-32010, "Declined", { card: "4111 1111 1111 1111" }) },
      resources: { "hr://broken": broken },
      prompts: { review: broken },
    });
    const hooks = ["pii_field_redaction", "credit_card_blocking"].map((pattern) => {
      return { name: pattern, event: "post_tool_use", pattern };
    });
    await scene.serve([{ name: "hr", url: upstream.url, secrets: { KEY: SECRET } }], { hooks });
    const client = await scene.client({ generation });
    const data = { row: 4, person: { ssn: "[REDACTED]", salary: "[REDACTED]" }, sent: "[REDACTED]" };

    const result = await client.callTool({ name: "hr_broken" });
    expect(result).toMatchObject({ isError: true, _meta: { "gatehouse/error_data": data } });
    expect(textOf(result)).toBe(`[-32603] Bad row\nData: ${JSON.stringify(data)}`);
    await expect(client.readResource({ uri: "hr://broken" })).rejects.toMatchObject({ data });
    await expect(client.getPrompt({ name: "hr_review" })).rejects.toMatchObject({ data });
    const blocked = await client.callTool({ name: "hr_card" });
    expect(textOf(blocked)).toMatch(/^\[-32000\]/);
    expect(JSON.stringify([blocked, await scene.gatehouse.calls()])).not.toMatch(/4111 1111|123-45-6789|Vx8Rt4/);
  },
);

it("gives a sign-in link to a client that cannot be asked to open it, or is asked in vain", async () => {
  const elicitations = [{ mode: "url", elicitationId: "e1", url: LINK, message: "Sign in" }];
  const signIn = failing(-32042, "Sign in first", { elicitations });
  const upstream = await scene.upstream({ tools: { list: signIn }, resources: { "crm://all": signIn } });
  await scene.serve([{ name: "crm", url: upstream.url }]);
  const told = `Open this link, then call again: ${LINK}\n`;

  expect(await scene.call("crm_list")).toContain(told);
  const plain = await scene.client({ generation: "modern" });
  expect(textOf(await plain.callTool({ name: "crm_list" }))).toContain(told);
  await expect(plain.readResource({ uri: "crm://all" })).rejects.toThrow(LINK);
  for (const action of ["decline", "accept"] as const) {
    const asked = await scene.client({ capabilities: { elicitation: { url: {} } } });
    asked.setRequestHandler("elicitation/create", () => ({ action }));
    expect(textOf(await asked.callTool({ name: "crm_list" }))).toContain(told);
  }
});
