import { Ajv2020 } from "ajv/dist/2020.js";
import { request } from "undici";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ADMIN_KEY } from "@/lib/testing/admin-client";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";

let gatehouse, key;
beforeAll(async () => {
  gatehouse = await startGatehouse({ GATEHOUSE_MAX_IN_FLIGHT: "4" });
  key = await gatehouse.agentKey();
});
afterAll(() => gatehouse.stop());

test("errors have one shape", async () => {
  const errorOf = async (...args) => {
    const { status, body } = await gatehouse.request(...args);
    return [status, body.error.code, body.error.message];
  };
  expect(await errorOf("GET", "/nothing")).toEqual([404, "not_found", "There is no such route"]);
  expect(await errorOf("DELETE", "/config")).toEqual([405, "method_not_allowed", "Use GET, PUT here, not DELETE"]);
  expect(await errorOf("POST", "/keys", "{")).toEqual([
    400,
    "invalid_request",
    expect.stringContaining("not valid JSON"),
  ]);
  expect(await errorOf("GET", "/hooks/%E0")).toEqual([
    400,
    "invalid_request",
    expect.stringContaining("percent-encoded"),
  ]);
  expect(await errorOf("POST", "/keys", "[".repeat(129))).toEqual([
    400,
    "invalid_request",
    expect.stringContaining("128 levels"),
  ]);
  expect(await errorOf("GET", "/audit/calls?user=a&user=b")).toEqual([
    400,
    "invalid_request",
    "user: Given more than once",
  ]);
});

test.each([
  ["PUT", "/api/v1/config", () => ADMIN_KEY],
  ["POST", "/api/mcp", () => key],
])("%s %s past 4 MiB gets 413, whether or not it declares its length", async (method, path, keyOf) => {
  const headers = {
    authorization: `Bearer ${keyOf()}`,
    "content-type": "application/json",
    accept: "application/json, text/event-stream",
  };
  const chunks = Array.from({ length: 5 }, () => Buffer.alloc(1 << 20, " "));
  for (const body of [Buffer.concat(chunks), ReadableStream.from(chunks)]) {
    const reply = await fetch(gatehouse.url + path, { method, headers, body, duplex: "half" });
    expect([reply.status, await reply.text()]).toEqual([413, expect.stringContaining("4 MiB")]);
  }
});

test.each([
  [{ origin: "https://evil.example" }, 403],
  [{ origin: "null" }, 403],
  [{ host: "evil.example" }, 403],
  [{ origin: "http://localhost:6274" }, 200],
  [{ host: "localhost:1" }, 200],
])("an MCP request with %j gets %i", async (extra, status) => {
  const headers = {
    authorization: `Bearer ${key}`,
    "content-type": "application/json",
    accept: "application/json, text/event-stream",
    ...extra,
  };
  const reply = await request(gatehouse.mcpUrl, {
    method: "POST",
    headers,
    body: '{"jsonrpc":"2.0","id":1,"method":"ping"}',
  });
  await reply.body.dump();
  expect(reply.statusCode).toBe(status);
});

test("a hanging server cannot take all the room, and overload gets 503 with Retry-After", async () => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const upstream = await startUpstream({ tools: { hold: () => held, echo: () => "here" } });
  await gatehouse.apply({ servers: ["a", "b"].map((name) => ({ name, url: upstream.url })) });
  const waiting = [1, 2, 3].map(() => gatehouse.callTool(key, "a_hold"));
  await expect.poll(() => upstream.calls).toHaveLength(3);
  const call = { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "a_echo" } };
  const full = await gatehouse.request("POST", "/api/mcp", call, { key });
  expect([full.status, full.headers.get("retry-after")]).toEqual([503, "1"]);
  expect(full.body.error.message).toContain('The server "a" has 3 calls');
  expect((await gatehouse.callTool(key, "b_echo")).result.content[0].text).toBe("here");

  waiting.push(gatehouse.callTool(key, "b_hold"));
  await expect.poll(() => upstream.calls).toHaveLength(5);
  const shed = await gatehouse.request("POST", "/api/mcp", {}, { key });
  expect([shed.status, shed.headers.get("retry-after")]).toEqual([503, "1"]);
  expect((await gatehouse.request("GET", "/api/health")).status).toBe(200);

  release("done");
  await Promise.all(waiting);
  expect((await gatehouse.callTool(key, "a_echo")).result.content[0].text).toBe("here");
  await upstream.close();
});

test("the OpenAPI document describes what the routes really answer", async () => {
  await gatehouse.api("POST", "/demo");
  const { paths } = await gatehouse.api("GET", "/openapi.json");
  const operations = Object.values(paths).flatMap(Object.values);
  expect(new Set(operations.map((each) => each.operationId)).size).toBe(operations.length);

  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  const reads = ["config", "servers", "hooks", "users", "keys", "catalog", "overview", "audit/calls", "audit/changes"];
  for (const path of reads.map((name) => `/api/v1/${name}`)) {
    const { schema } = paths[path].get.responses[200].content["application/json"];
    expect(ajv.validate(schema, await gatehouse.api("GET", path)), `${path}: ${ajv.errorsText()}`).toBe(true);
  }
  // Any reference inside a schema must resolve from the document's root.
  const whole = await gatehouse.request("GET", "/openapi.json");
  expect(
    [...whole.text.matchAll(/"\$ref":"([^"]+)"/g)].filter(([, target]) => target !== "#/components/schemas/Error"),
  ).toEqual([]);
});
