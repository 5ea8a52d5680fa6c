import { afterAll, beforeAll, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";

let gatehouse;
beforeAll(async () => (gatehouse = await startGatehouse()));
afterAll(() => gatehouse.stop());

test("text can be tried against PII detection", async () => {
  expect(await gatehouse.api("POST", "/hooks/try-pii", { text: "to dana@example.org" })).toEqual({
    redacted: "to [EMAIL_REDACTED]",
    findings: [{ type: "email", start: 3, end: 19 }],
  });
  const options = { custom_patterns: [{ name: "id", pattern: "(" }] };
  const { status, body } = await gatehouse.request("POST", "/hooks/try-pii", { text: "a", options });
  expect([status, body.error.issues[0].path]).toEqual([400, "options.custom_patterns.0.pattern"]);
});

test("a rule's headers and secrets reach the upstream, are write-only, and follow the rule when it moves", async () => {
  const upstream = await startUpstream({ tools: { ping: () => "pong" } });
  const ruleFor = (user) => ({
    user_id: user,
    action: "allow",
    override: { headers: { "X-Team": `team-of-${user}` }, secrets: { TOKEN: `token-of-${user}` } },
  });
  await gatehouse.apply({
    servers: [
      { name: "s", url: upstream.url, headers: { "X-Token": "${secret:TOKEN}" }, secrets: { TOKEN: "shared" } },
    ],
    hooks: [
      { name: "Teams", pattern: "rules", event: "pre_tool_use", options: { rules: [ruleFor("a"), ruleFor("b")] } },
    ],
  });
  const exported = await gatehouse.api("GET", "/config");
  expect(JSON.stringify(exported)).not.toContain("-of-");

  exported.hooks[0].options.rules.reverse();
  await gatehouse.apply(exported);
  await gatehouse.callTool(await gatehouse.agentKey("a"), "s_ping");
  await upstream.close();
  expect(upstream.calls[0].headers).toMatchObject({ "x-team": "team-of-a", "x-token": "token-of-a" });
});
