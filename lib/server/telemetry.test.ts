import { json } from "node:stream/consumers";
import { expect, test } from "vitest";
import { startUpstream } from "@/lib/testing/mcp";
import { listen } from "@/lib/testing/mcp/listen";
import { createDatabase, runSql } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";

const TRACE = "0af7651916cd43dd8448eb211c80319c";
const PARENT = "b7ad6b7169203331";

async function collectSpans() {
  const spans = [];
  const collector = await listen(async (request, response) => {
    spans.push(
      ...(await json(request)).resourceSpans.flatMap((each) => each.scopeSpans.flatMap((scope) => scope.spans)),
    );
    response.end("{}");
  });
  return { spans, collector };
}

const logOf = ({ output }) =>
  output.stderr
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

test("a call shows in the metrics, in spans under the caller's trace, and in logs that hold no secret", async () => {
  const { spans, collector } = await collectSpans();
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

  expect(logOf(gatehouse)).toContainEqual(
    expect.objectContaining({ request: reply.headers.get("x-request-id"), route: "/api/mcp", status: 200 }),
  );
  for (const secret of [key, "upstream-credential", "private-payload", gatehouse.env.GATEHOUSE_ADMIN_KEY]) {
    expect(gatehouse.output.stderr + JSON.stringify(spans)).not.toContain(secret);
  }
});

test("the trace reaches extensions and covers the hook server, and a bad traceparent goes no further", async () => {
  const { spans, collector } = await collectSpans();
  const asked = [];
  const extension = await listen((request, response) => {
    asked.push(request.headers.traceparent);
    response.end('{"code":"OK"}');
  });
  const upstream = await startUpstream({ tools: { echo: (input) => input } });
  const DATABASE_URL = await createDatabase();
  const traced = await spawnGatehouse({ DATABASE_URL, OTEL_EXPORTER_OTLP_ENDPOINT: collector.origin });
  await traced.apply({
    servers: [{ name: "s", url: upstream.url }],
    extensions: [{ name: "dlp", endpoints: { pre: extension.origin } }],
    hooks: [{ name: "dlp", event: "pre_tool_use", extension: "dlp" }],
  });
  const key = await traced.createKey({ kind: "service" });
  const question = {
    execution_id: "e",
    tool: { name: "t", toolkit: "far", version: "1" },
    inputs: {},
    context: { user_id: "u" },
  };
  const headers = { traceparent: `00-${TRACE}-${PARENT}-01` };
  await traced.request("POST", "/api/v1/hook-server/pre", question, { key, headers });
  await traced.stop();

  const plain = await spawnGatehouse({ DATABASE_URL });
  for (const traceparent of [headers.traceparent, "anything"]) {
    await plain.request(
      "POST",
      "/api/v1/tools/execute",
      { tool_name: "s.echo", user_id: "u" },
      { key, headers: { traceparent } },
    );
  }
  await Promise.all([plain.stop(), upstream.close(), collector.stop(), extension.stop()]);

  const call = spans.find((span) => span.parentSpanId === PARENT);
  expect(spans.filter((span) => span.parentSpanId === call.spanId)).toMatchObject([{ name: "hook dlp" }]);
  expect(asked).toEqual([`00-${TRACE}-${call.spanId}-01`, headers.traceparent, undefined]);
  expect(upstream.calls.map((each) => each.headers.traceparent)).toEqual([headers.traceparent, undefined]);
});

test("a call that cannot be recorded is counted, traced as failed, and logged with its request's id", async () => {
  const { spans, collector } = await collectSpans();
  const upstream = await startUpstream({ tools: { save: () => "saved" } });
  const DATABASE_URL = await createDatabase();
  const gatehouse = await spawnGatehouse({ DATABASE_URL, OTEL_EXPORTER_OTLP_ENDPOINT: collector.origin });
  await gatehouse.apply({ servers: [{ name: "s", url: upstream.url, tools: { save: { classification: "READ" } } }] });
  const key = await gatehouse.agentKey();
  await runSql(DATABASE_URL, "ALTER TABLE tool_calls ADD CONSTRAINT full_disk CHECK (false)");
  const message = { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "s_save" } };
  const reply = await gatehouse.request("POST", "/api/mcp", message, { key });
  const metrics = (await gatehouse.request("GET", "/api/metrics")).text;
  const signIn = await gatehouse.request("GET", "/.well-known/oauth-authorization-server");
  await Promise.all([gatehouse.stop(), upstream.close()]);
  await collector.stop();

  expect(reply.text).toContain("its result is withheld");
  expect(metrics).toContain("gatehouse_audit_failures_total 1\n");
  expect(spans[0].attributes).toContainEqual({ key: "gatehouse.call.outcome", value: { stringValue: "FAILED" } });
  expect(logOf(gatehouse)).toContainEqual(
    expect.objectContaining({ level: "error", request: reply.headers.get("x-request-id"), call: expect.any(String) }),
  );
  expect(signIn.headers.get("x-request-id")).toMatch(/^[\da-f-]{36}$/);
});
