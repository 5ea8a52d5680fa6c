import type { IncomingMessage, ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { listen } from "./listen";

interface RawCall {
  id: number;
  body: string;
  request: IncomingMessage;
  response: ServerResponse;
  /** A whole JSON-RPC result with this text. */
  answer(text: string): string;
  /** Starts an event stream. */
  stream(): ServerResponse;
}

export const JSON_TYPE = { "content-type": "application/json" };

/** An old server without the SDK, whose tools write their own HTTP answers. Those named `read…` are read-only. */
export async function startRawUpstream(
  tools: Record<string, (call: RawCall) => unknown>,
  extraTools: unknown[] = [],
  host?: string,
) {
  const calls: string[] = [];
  const notifications: { method: string; params: unknown }[] = [];
  const answers: string[] = [];
  const listed = Object.keys(tools).map((name) => ({
    name,
    inputSchema: { type: "object" },
    annotations: { readOnlyHint: name.startsWith("read") },
  }));
  const http = await listen(async (request, response) => {
    const body = await text(request);
    if (request.method !== "POST") return response.writeHead(405).end();
    const { id, method, params } = JSON.parse(body);
    const message = (members: object) => JSON.stringify({ jsonrpc: "2.0", id, ...members });
    const reply = (members: object) => response.writeHead(200, JSON_TYPE).end(message(members));
    if (!method) return answers.push(body) && response.writeHead(202).end();
    if (id === undefined) return notifications.push({ method, params }) && response.writeHead(202).end();
    if (method === "initialize")
      return reply({ result: { protocolVersion: "2025-06-18", capabilities: { tools: {} } } });
    if (method === "tools/list") return reply({ result: { tools: [...listed, ...extraTools] } });
    if (method !== "tools/call") return reply({ error: { code: -32601, message: "Method not found" } });
    calls.push(params.name);
    const answer = (text: string) => message({ result: { content: [{ type: "text", text }] } });
    const stream = () => response.writeHead(200, { "content-type": "text/event-stream" });
    return tools[params.name]({ id, body, request, response, answer, stream });
  }, host);
  return { url: `${http.origin}/mcp`, calls, notifications, answers, unfinished: http.unfinished, close: http.stop };
}
