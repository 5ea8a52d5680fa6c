import { expect, onTestFinished, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { connectClient, startUpstream, textOf } from "@/lib/testing/mcp";

test("one Gatehouse uses another as its extension", async () => {
  const person = ({ limit }) => JSON.stringify({ name: "Dana", ssn: "512-44-0193", limit });
  const upstream = await startUpstream({ tools: { lookup: person, purge: () => "gone" } });
  const [central, edge] = await Promise.all([startGatehouse(), startGatehouse()]);
  onTestFinished(() => Promise.all([edge.stop(), central.stop(), upstream.close()]).then(() => undefined));

  await central.apply({
    hooks: [
      { name: "Hide", pattern: "rules", event: "access", options: { rules: [{ tool: "purge", action: "deny" }] } },
      { name: "Cap", pattern: "query_scope_limit", filter: 'ctx.tool_name == "hr_lookup"' },
      { name: "Files", pattern: "sensitive_file_guard" },
      { name: "Redact", pattern: "pii_field_redaction" },
    ],
  });
  const endpoints = Object.fromEntries(
    ["access", "pre", "post", "health"].map((point) => [point, `${central.url}/api/v1/hook-server/${point}`]),
  );
  await edge.apply({
    servers: [{ name: "hr", url: upstream.url }],
    extensions: [
      {
        name: "central",
        endpoints,
        timeout_ms: 30_000,
        auth: { type: "bearer", token: await central.createKey({ kind: "service" }) },
      },
    ],
    hooks: ["access", "pre_tool_use", "post_tool_use"].map((event) => ({ name: event, event, extension: "central" })),
  });

  const client = await connectClient(edge.mcpUrl, await edge.agentKey("dana@example.org"));
  expect((await client.listTools()).tools.map(({ name }) => name)).toEqual(["hr_lookup"]);
  const found = await client.callTool({ name: "hr_lookup", arguments: { limit: 9000 } });
  expect(JSON.parse(textOf(found))).toEqual({ name: "Dana", ssn: "[REDACTED]", limit: 100 });
  expect(textOf(await client.callTool({ name: "hr_lookup", arguments: { path: ".env" } }))).toMatch(
    /^\[-32000\] .*sensitive file/,
  );
  await client.close();

  const records = await central.calls({ tool: "hr_lookup", user: "dana@example.org" });
  expect(records.map(({ outcome }) => outcome)).toEqual(["DENIED", "MUTATED", "MUTATED"]);
  expect(JSON.stringify([records, await edge.calls()])).not.toContain("512-44");
});
