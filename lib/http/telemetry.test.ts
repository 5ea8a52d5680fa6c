import { json } from "node:stream/consumers";
import { expect, test } from "vitest";
import { startUpstream } from "@/lib/testing/mcp";
import { listen } from "@/lib/testing/mcp/listen";
import { createDatabase } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";

const TRACE = "0af7651916cd43dd8448eb211c80319c";
const PARENT = "b7ad6b7169203331";

test("a call shows in the metrics, in spans under the caller's trace, and in logs that hold no secret", async () => {
  const spans = [];
  const collector = await listen(async (request, response) => {
    spans.push(
      ...(await json(request)).resourceSpans.flatMap((each) => each.scopeSpans.flatMap((scope) => scope.spans)),
    );
    response.end("{}");
  });
  const upstream = await startUpstream({ tools: { echo: (input) => input } });
  const gatehouse = await spawnGatehouse({
    DATABASE_URL: await createDatabase(),
    OTEL_EXPORTER_OTLP_ENDPOINT: collector.origin,
    GATEHOUSE_LOG_LEVEL: "debug",
  });
  await gatehouse.apply({
    servers: [{ name: "s", url: upstream.url, headers: { Authorization: "Bearer upstream-credential" } }],
    hooks: [
      { name: "scope", pattern: "query_scope_limit" },
      { name: "cards", pattern: "credit_card_blocking" },
    ],
  });
  const key = await gatehouse.agentKey();
  const message = {
    jsonrpc: "2.0",
    id: 1,
    method: "tools/call",
    params: { name: "s_echo", arguments: { limit: 999, note: "private-payload" } },
  };
  const headers = { accept: "application/json, text/event-stream", traceparent: `00-${TRACE}-${PARENT}-01` };
  const reply = await gatehouse.request("POST", "/api/mcp", message, { key, headers });
  const metrics = (await gatehouse.request("GET", "/api/metrics")).text;
  await gatehouse.stop();
  await Promise.all([upstream.close(), collector.stop()]);

  expect(metrics).toContain('gatehouse_calls_total{server="s",outcome="MUTATED"} 1\n');
  expect(metrics).toContain('gatehouse_hook_runs_total{hook="cards",status="ALLOWED"} 1\n');
  expect(metrics).toContain('gatehouse_server_up{server="s"} 1\n');

  const call = spans.find((span) => span.name === "tools/call s_echo");
  expect(call).toMatchObject({ traceId: TRACE, parentSpanId: PARENT });
  expect(spans.filter((span) => span.parentSpanId === call.spanId).map((span) => span.name)).toEqual([
    "hook scope",
    "hook cards",
  ]);
  expect(upstream.calls[0].headers.traceparent).toBe(`00-${TRACE}-${call.spanId}-01`);

  const lines = gatehouse.output.stderr
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(lines).toContainEqual(
    expect.objectContaining({ request: reply.headers.get("x-request-id"), route: "/api/mcp", status: 200 }),
  );
  for (const secret of [key, "upstream-credential", "private-payload", gatehouse.env.GATEHOUSE_ADMIN_KEY]) {
    expect(gatehouse.output.stderr + JSON.stringify(spans)).not.toContain(secret);
  }
});
