import { UrlElicitationRequiredError } from "@modelcontextprotocol/server";
import { describe, expect, it, onTestFinished } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { textOf } from "@/lib/testing/mcp";
import { form } from "@/lib/testing/mcp/conformance/content";
import { inRounds } from "@/lib/testing/mcp/conformance/input-required";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene({ replicas: 2 });
const message = (method, params, id = 1) => ({ jsonrpc: "2.0", id, method, params });
const post = (body, { headers = {}, key = scene.key, to = scene.gatehouse } = {}) =>
  to.request("POST", "/api/mcp", body, { key, headers });
const nested = (depth) => '{"a":'.repeat(depth) + "1" + "}".repeat(depth);
const callText = (input) =>
  `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"up_tool","arguments":${input}}}`;

async function serve(tools, { generation = "legacy", hooks = [], ...settings } = {}) {
  const upstream = await scene.upstream({ tools, generation });
  await scene.serve([{ name: "up", url: upstream.url, ...settings }], { hooks });
  return upstream;
}

async function beginSession(capabilities = {}) {
  const { headers } = await post(message("initialize", { protocolVersion: "2025-06-18", capabilities }));
  return { "mcp-session-id": headers.get("mcp-session-id") };
}

function modernCall(params, options) {
  const _meta = {
    "io.modelcontextprotocol/protocolVersion": "2026-07-28",
    "io.modelcontextprotocol/clientCapabilities": { elicitation: {} },
  };
  const headers = { "mcp-protocol-version": "2026-07-28", "mcp-method": "tools/call", "mcp-name": params.name };
  return post(message("tools/call", { ...params, _meta }), { ...options, headers });
}

it.for([
  ["text that is not JSON", "{", 400, "not JSON"],
  ["bytes that are not UTF-8", Buffer.from(callText('{"a":"\xff"}'), "latin1"), 400, "UTF-8"],
  ["another protocol", { id: 1, method: "ping" }, 400, "JSON-RPC 2.0"],
  ["a null id", message("ping", {}, null), 400, "JSON-RPC 2.0"],
  ["an empty batch", [], 400, "1 to 100"],
  ["more than 4 MiB", callText(`{"a":"${"x".repeat(4 * 1024 * 1024)}"}`), 413, "limit of 4 MiB"],
  ["deep nesting", callText(nested(129)), 400, "limit of 128 levels"],
  ["arguments that are a list", callText("[]"), 200, "must be an object"],
  ["an unknown method", message("constructor"), 200, "Method not found"],
])("refuses %s", async ([, body, status, reason]) => {
  expect(await post(body)).toMatchObject({ status, body: { error: { message: expect.stringContaining(reason) } } });
});

it("takes arguments at the nesting limit, a byte-order mark and a batch", async () => {
  await serve({ tool: () => "ran" });
  expect(textOf((await post(`\uFEFF${callText(nested(128))}`)).body.result)).toBe("ran");
  const batch = [
    message("ping"),
    { jsonrpc: "2.0", method: "notifications/initialized" },
    message("tools/call", { name: "up_tool" }, "b"),
  ];
  expect((await post(batch)).body).toMatchObject([
    { id: 1, result: {} },
    { id: "b", result: { content: [{ text: "ran" }] } },
  ]);
});

it("ends a batch whose key is revoked on the way", async () => {
  const { id, key } = await scene.gatehouse.api("POST", "/keys", {
    name: "brief",
    kind: "agent",
    user: "b@example.org",
  });
  const upstream = await serve({ revoke: () => scene.gatehouse.api("DELETE", `/keys/${id}`), tool: () => "ran" });
  const batch = ["up_revoke", "up_tool"].map((name) => message("tools/call", { name }, name));
  expect((await post(batch, { key })).status).toBe(401);
  expect(upstream.calls.map(({ name }) => name)).toEqual(["revoke"]);
});

it("answers the same for an unknown tool and a hidden one, whatever the headers", async () => {
  const inputSchema = { type: "object", properties: { region: { type: "string", "x-mcp-header": "Region" } } };
  await serve({ tool: { inputSchema, handler: () => "" } }, { access: "granted" });
  const [hidden, unknown] = await Promise.all(
    ["up_tool", "up_none"].map((name) => modernCall({ name, arguments: { region: "eu" } })),
  );
  expect([hidden.status, hidden.body]).toEqual([unknown.status, unknown.body]);
  expect(hidden.body.error).toEqual({ code: -32602, message: "Unknown tool" });
});

it("leaves out an output schema that a redaction could break", async () => {
  const outputSchema = { type: "object", properties: { salary: { type: "number" } } };
  const tool = { outputSchema, handler: () => ({ content: [], structuredContent: { salary: 90_000 } }) };
  const hooks = [
    { name: "redact", event: "post_tool_use", pattern: "pii_field_redaction", filter: 'ctx.tool_name == "up_pay"' },
  ];
  await serve({ pay: tool, free: tool }, { hooks });
  const client = await scene.client();
  expect((await client.listTools()).tools.map((each) => each.outputSchema)).toEqual([undefined, outputSchema]);
  expect((await client.callTool({ name: "up_pay" })).structuredContent).toEqual({ salary: "[REDACTED]" });
});

it("wraps structured content that an old client would refuse", async () => {
  await serve(
    { tool: { outputSchema: { type: "array" }, handler: () => ({ content: [], structuredContent: [1] }) } },
    { generation: "modern" },
  );
  expect(await (await scene.client()).callTool({ name: "up_tool" })).toEqual({
    content: [{ type: "text", text: "[1]" }],
    structuredContent: { result: [1] },
  });
});

it("sends a user who must consent to the link, in the way that the client can take", async () => {
  const upstream = await scene.upstream({ tools: { tool: () => "" } });
  const oauth_providers = [{ id: "github", provider_id: "github", client_id: "id", client_secret: "secret" }];
  await scene.serve([{ name: "up", url: upstream.url, auth: { provider: "github" } }], { oauth_providers });
  const capabilities = { elicitation: { url: {} } };
  const link = { mode: "url", url: expect.stringContaining(scene.gatehouse.url) };
  expect(await scene.call("up_tool")).toContain(scene.gatehouse.url);

  const old = await scene.client({ capabilities });
  await expect(old.callTool({ name: "up_tool" })).rejects.toMatchObject({
    code: -32042,
    data: { elicitations: [link] },
  });

  const modern = await scene.client({ capabilities, generation: "modern" });
  const asked = [];
  modern.setRequestHandler("elicitation/create", ({ params }) => asked.push(params) && { action: "decline" });
  expect(textOf(await modern.callTool({ name: "up_tool" }))).toContain("Authorization required");
  expect(asked).toMatchObject([link]);
  expect(upstream.calls).toEqual([]);
});

it("shows the links of an old server that needs the user, and calls again once they agree", async () => {
  let hasVisited = false;
  const link = { mode: "url", elicitationId: "1", message: "Sign in", url: "https://example.org/sign-in" };
  await serve({ tool: () => (hasVisited ? "signed in" : Promise.reject(new UrlElicitationRequiredError([link]))) });
  expect(await scene.call("up_tool")).toMatch(/^\[-32603\]/);
  const client = await scene.client({ generation: "modern", capabilities: { elicitation: { url: {} } } });
  client.setRequestHandler(
    "elicitation/create",
    ({ params }) => ((hasVisited = params.url === link.url), { action: "accept" }),
  );
  expect(textOf(await client.callTool({ name: "up_tool" }))).toBe("signed in");
});

describe("an old client's session", () => {
  it("cancels its own request alone, though others use the same id", async () => {
    const finishers = [];
    await serve({ tool: ({ who }) => new Promise((resolve) => finishers.push(() => resolve(who))) });
    const [mine, theirs] = [await beginSession(), await beginSession()];
    const call = (who, headers) => post(message("tools/call", { name: "up_tool", arguments: { who } }), { headers });
    const calls = [call("mine", mine), call("theirs", theirs), call("nobody's")];
    await expect.poll(() => finishers.length).toBe(3);

    const cancel = { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } };
    await post(cancel);
    await post(cancel, { headers: theirs, key: await scene.gatehouse.agentKey("other@example.org") });
    await post(cancel, { headers: mine, to: scene.other });
    expect((await calls[0]).text).not.toContain("data:");
    finishers.forEach((finish) => finish());
    expect((await calls[1]).text).toContain("theirs");
    expect((await calls[2]).text).toContain("nobody's");
  });

  it("is over on every replica once deleted", async () => {
    const headers = await beginSession();
    expect((await post(message("ping"), { headers, to: scene.other })).status).toBe(200);
    await scene.gatehouse.request("DELETE", "/api/mcp", undefined, { key: scene.key, headers });
    await expect.poll(async () => (await post(message("ping"), { headers, to: scene.other })).status).toBe(404);
    expect((await post(message("ping"), { headers: { "mcp-session-id": "made-up" } })).status).toBe(404);
  });

  it("loses its stream when its key is revoked", async () => {
    const { id, key } = await scene.gatehouse.api("POST", "/keys", {
      name: "brief",
      kind: "agent",
      user: "brief@example.org",
    });
    const stream = await fetch(scene.gatehouse.mcpUrl, {
      headers: { authorization: `Bearer ${key}`, accept: "text/event-stream" },
    });
    await scene.gatehouse.api("DELETE", `/keys/${id}`);
    expect(await stream.text()).toMatch(/^event: endpoint\ndata: \S+\n\n: open\n\n$/);
  });
});

describe("a call that waits for a stateless client", () => {
  const confirm = inRounds([{ "ada@example.org": form("Sure?", {}) }], "the server's own state");
  const answer = { question_1: { action: "accept" } };

  it("shows none of the server's state, and goes on once, for the same user and arguments alone", async () => {
    const upstream = await serve({ tool: confirm }, { generation: "modern" });
    const call = { name: "up_tool", arguments: { amount: 1 } };
    const asked = await modernCall(call);
    expect(asked.text).not.toMatch(/own state|ada@/);
    const resumed = { ...call, requestState: asked.body.result.requestState, inputResponses: answer };

    const key = await scene.gatehouse.agentKey("other@example.org");
    const refused = [modernCall(resumed, { key }), modernCall({ ...resumed, arguments: { amount: 9 } })];
    const again = await modernCall({ ...resumed, inputResponses: {} });
    expect(again.body.result.inputRequests).toEqual(asked.body.result.inputRequests);
    refused.push(modernCall(resumed));
    const done = await modernCall({ ...resumed, requestState: again.body.result.requestState }, { to: scene.other });

    expect(textOf(done.body.result)).toBe('state-ok {"ada@example.org":{"action":"accept"}}');
    expect((await Promise.all(refused)).map(({ body }) => body.error.code)).toEqual([-32602, -32602, -32602]);
    expect(upstream.calls.map(({ input }) => input)).toEqual([{ amount: 1 }, { amount: 1 }]);
  });

  it("gives way to newer ones, and is recorded when its replica stops", async () => {
    await serve({ tool: confirm }, { generation: "modern" });
    const replica = await startGatehouse({ DATABASE_URL: scene.gatehouse.databaseUrl });
    onTestFinished(replica.stop);
    const key = await replica.agentKey("absent@example.org");
    for (let count = 0; count < 35; count++) await modernCall({ name: "up_tool" }, { key, to: replica });
    await expect.poll(() => replica.runtime.gateway.inFlight).toBe(32);
    await replica.stop();
    expect(await scene.gatehouse.calls({ user: "absent@example.org", outcome: "FAILED" })).toHaveLength(35);
  });
});
