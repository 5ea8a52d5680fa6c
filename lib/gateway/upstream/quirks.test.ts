import { text } from "node:stream/consumers";
import zlib from "node:zlib";
import { describe, expect, it, onTestFinished } from "vitest";
import { stdioUpstream } from "@/lib/testing/mcp";
import { listen } from "@/lib/testing/mcp/listen";
import { JSON_TYPE, startRawUpstream } from "@/lib/testing/mcp/raw-upstream";
import { useScene } from "@/lib/testing/mcp/scene";
import { Connection } from "./connection";
import { Session } from "./session";

const scene = useScene();

async function serveRaw(tools) {
  const upstream = await startRawUpstream(tools);
  onTestFinished(upstream.close);
  await scene.serve([{ name: "raw", prefix: "", url: upstream.url }]);
}

describe("a compressed answer", () => {
  const encoded = (encoding, type = JSON_TYPE) => ({ ...type, "content-encoding": encoding });

  it.for([
    ["gzip", zlib.gzipSync],
    ["deflate", zlib.deflateSync],
    ["br", zlib.brotliCompressSync],
    ["utf-8", Buffer.from],
    ...(zlib.zstdCompressSync ? [["zstd", zlib.zstdCompressSync]] : []),
  ])("is not asked for, and is read as %s", async ([encoding, compress]) => {
    await serveRaw({
      tool: ({ request, response, answer }) =>
        response.writeHead(200, encoded(encoding)).end(compress(answer(request.headers["accept-encoding"]))),
    });
    expect(await scene.call("tool")).toBe("identity");
  });

  it("is read from an event stream that stays open", async () => {
    await serveRaw({
      tool({ response, answer }) {
        const gzip = zlib.createGzip({ flush: zlib.constants.Z_SYNC_FLUSH });
        gzip.pipe(response.writeHead(200, encoded("gzip", { "content-type": "text/event-stream" })));
        gzip.write(`data: ${answer("naïve 🙂")}\n\n`);
      },
    });
    expect(await scene.call("tool")).toBe("naïve 🙂");
  });

  it("is held to the limit by its full size, and fails at once when it is damaged", async () => {
    await serveRaw({
      large: ({ response, answer }) =>
        response.writeHead(200, encoded("gzip")).end(zlib.gzipSync(answer("x".repeat(17 * 1024 * 1024)))),
      damaged: ({ response }) => response.writeHead(200, encoded("gzip")).write("not gzip"),
      refused: ({ response }) => response.writeHead(403, encoded("gzip")).end("not gzip"),
    });
    expect(await scene.call("large")).toContain("limit of 16 MiB");
    expect(await scene.call("damaged")).toContain("not an MCP message");
    expect(await scene.call("refused")).toContain("HTTP 403");
  });
});

it("leaves out what a result writes as null, but not in the tool's own data", async () => {
  const giving =
    (result) =>
    ({ id, response }) =>
      response.end(JSON.stringify({ jsonrpc: "2.0", id, result }));
  const resource = { uri: "doc://a", text: "b" };
  const structuredContent = { content: null, rows: [{ a: null }] };
  await serveRaw({
    empty: giving({ content: null, structuredContent: null, isError: null, _meta: null }),
    full: giving({
      content: [{ type: "resource", annotations: null, resource: { ...resource, mimeType: null } }],
      structuredContent,
    }),
  });
  const client = await scene.client();
  expect(await client.callTool({ name: "empty" })).toEqual({ content: [] });
  expect(await client.callTool({ name: "full" })).toEqual({
    content: [{ type: "resource", resource }],
    structuredContent,
  });
});

it("greets a command in the old way after it has hung on the new greeting", async () => {
  const server = { name: "old", protocol: "auto", env: {}, secrets: {}, ...stdioUpstream("--hang-on-unknown") };
  // Its own patience, because a real start is given a minute.
  function open(forStartMs) {
    const connection = new Connection(server, {}, { forStartMs }, { finished() {} });
    onTestFinished(() => connection.close());
    return connection.open();
  }
  expect(await open(100)).toMatchObject({ message: expect.stringContaining("did not answer") });
  expect(await open(20_000)).toBeInstanceOf(Session);
  expect(await open(20_000)).toBeInstanceOf(Session);
});

describe("a server that has forgotten its sessions", () => {
  async function serveForgetful(status, words) {
    const server = { sessions: new Set(), begun: 0, ran: 0, failsCalls: false };
    const { origin, stop } = await listen(async (request, response) => {
      if (request.method !== "POST") return response.writeHead(405).end();
      const { id, method } = JSON.parse(await text(request));
      const session = method === "initialize" ? String(++server.begun) : request.headers["mcp-session-id"];
      if (method === "initialize") server.sessions.add(session);
      if (!session) return response.writeHead(400).end();
      const isCall = method === "tools/call";
      if (!server.sessions.has(session) || (isCall && server.failsCalls)) return response.writeHead(status).end(words);
      if (id === undefined) return response.writeHead(202).end();
      const result = isCall
        ? { content: [{ type: "text", text: `run ${++server.ran}` }] }
        : { protocolVersion: "2025-06-18", tools: [{ name: "write" }] };
      response.writeHead(200, { "mcp-session-id": session }).end(JSON.stringify({ jsonrpc: "2.0", id, result }));
    });
    onTestFinished(stop);
    await scene.serve([{ name: "up", url: origin }]);
    expect(await scene.call("up_write")).toBe("run 1");
    return server;
  }

  it.for([
    [410, ""],
    [401, "Unauthorized: Session not found"],
  ])("gets the request again after HTTP %i", async ([status, words]) => {
    (await serveForgetful(status, words)).sessions.clear();
    expect(await scene.call("up_write")).toBe("run 2");
  });

  it.for([
    [503, "The MCP session is unknown"],
    [500, ""],
  ])("gets no write again after HTTP %i, but the next one works", async ([status, words]) => {
    (await serveForgetful(status, words)).sessions.clear();
    expect(await scene.call("up_write")).toContain(`HTTP ${status}`);
    await expect.poll(() => scene.call("up_write")).toBe("run 2");
  });

  it.for([500, 503])("is not what a call's HTTP %i is taken for", async (status) => {
    const server = await serveForgetful(status, "Try later");
    const { begun } = server;
    server.failsCalls = true;
    for (let count = 0; count < 3; count++) expect(await scene.call("up_write")).toContain(`HTTP ${status}`);
    server.failsCalls = false;
    expect(await scene.call("up_write")).toBe("run 2");
    expect(server.begun).toBe(begun);
  });
});
