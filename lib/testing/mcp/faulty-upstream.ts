import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { text } from "node:stream/consumers";
import { listen } from "./listen";
import { JSON_TYPE } from "./raw-upstream";

interface Call {
  id: number;
  session: string;
  /** The event stream that the answer belongs on. */
  stream: ServerResponse;
  say(value: unknown): void;
}

const FILLER = Buffer.alloc(1024 * 1024, "x");
const PROGRESS = 'data: {"jsonrpc":"2.0","method":"notifications/progress","params":{"progress":1}}\n\n';

function openStream(response: ServerResponse, headers = {}) {
  response.writeHead(200, { "content-type": "text/event-stream", ...headers }).flushHeaders();
  return response;
}

function pour(stream: ServerResponse) {
  while (stream.write(FILLER));
  stream.once("drain", () => pour(stream));
}

/** A server on any of the HTTP transports whose tools are faults, named like those of `stdio-server.mjs`. */
export async function startFaultyUpstream(generation: "legacy" | "modern" | "sse") {
  const sessions = new Map<string, { stream?: ServerResponse; isSilent?: boolean }>();
  const connections = new Set<Socket>();
  let hung = 0;

  const tools: Record<string, (call: Call) => unknown> = {
    echo: ({ say }) => say({}),
    session: ({ say, session }) => say(session),
    hang: () => hung++,
    hung: ({ say }) => say(hung),
    reset: ({ stream }) => stream.socket?.resetAndDestroy(),
    garbage: ({ stream, id }) => stream.write(`data: \0 not JSON\n\ndata: {"jsonrpc":"2.0","id":${id},"result":{{\n\n`),
    endless: ({ stream }) => (stream.write("data: "), pour(stream)),
    /** Well-formed events, and never the answer. */
    chatter({ stream }) {
      const timer = setInterval(() => (stream.destroyed ? clearInterval(timer) : stream.write(PROGRESS)), 5);
    },
    async crash() {
      await http.stop();
      sessions.clear();
      await http.start();
    },
  };

  function begin(stream?: ServerResponse) {
    const id = randomUUID();
    sessions.set(id, { stream });
    return id;
  }

  function serveMessage(body: string, session: string, response: ServerResponse) {
    const { id, method, params } = JSON.parse(body);
    if (id === undefined) return response.writeHead(202).end();
    const shared = generation === "sse" ? sessions.get(session)?.stream : undefined;
    if (shared) response.writeHead(202).end();
    const stream = shared ?? openStream(response, session ? { "mcp-session-id": session } : {});
    const reply = (result: object) =>
      stream[shared ? "write" : "end"](`data: ${JSON.stringify({ jsonrpc: "2.0", id, result })}\n\n`);

    if (method === "initialize") return reply({ protocolVersion: "2025-06-18", capabilities: { tools: {} } });
    if (method === "server/discover") return reply({ supportedVersions: ["2026-07-28"], capabilities: { tools: {} } });
    if (method === "tools/list")
      return reply({ tools: Object.keys(tools).map((name) => ({ name, inputSchema: { type: "object" } })) });
    const say = (value: unknown) => reply({ content: [{ type: "text", text: JSON.stringify(value) }] });
    return tools[params.name]({ id, session, stream, say });
  }

  async function serve(request: IncomingMessage, response: ServerResponse) {
    const body = await text(request);
    if (generation === "modern") return serveMessage(body, "", response);
    if (generation === "sse" && request.method === "GET") {
      const id = begin(openStream(response));
      return response.on("close", () => sessions.delete(id)).write(`event: endpoint\ndata: /mcp?${id}\n\n`);
    }
    if (generation === "legacy" && body.includes('"initialize"')) return serveMessage(body, begin(), response);

    const id = String(request.headers["mcp-session-id"] ?? request.url?.split("?")[1]);
    const session = sessions.get(id);
    if (!session) return response.writeHead(404, JSON_TYPE).end();
    if (request.method === "DELETE") return sessions.delete(id) && response.end();
    if (request.method === "GET") return (session.stream = openStream(response));
    if (!session.isSilent) return serveMessage(body, id, response);
  }

  const http = await listen(serve);
  // It never closes an idle connection, which would hide one that its client has forgotten.
  http.server.keepAliveTimeout = 0;
  http.server.on("connection", (socket) => connections.add(socket.on("close", () => connections.delete(socket))));
  return {
    settings: { url: `${http.origin}/mcp`, transport: generation === "sse" ? "sse" : "http" },
    sessions,
    connections,
    unfinished: http.unfinished,
    close: http.stop,
  };
}
