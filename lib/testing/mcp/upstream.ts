import { randomUUID } from "node:crypto";
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import path from "node:path";
import { text } from "node:stream/consumers";
import { SSEServerTransport } from "@modelcontextprotocol/sdk/server/sse.js";
import {
  createMcpHandler,
  isLegacyRequest,
  WebStandardStreamableHTTPServerTransport,
  type McpServer,
  type Server,
} from "@modelcontextprotocol/server";
import { eventStore } from "./event-store";
import { fixtureServer, type Observer, type Offer } from "./fixture-server";
import { listen, serveWith } from "./listen";

export interface UpstreamOptions extends Offer {
  /** `legacy`, the default, has sessions; `modern` is the stateless revision alone; `sse` is the transport of 2024. */
  generation?: "legacy" | "modern" | "both" | "sse";
  checksHost?: boolean;
  /** Whether an old client can resume a stream, which a tool can then close with `http.closeSSE`. */
  resumable?: boolean;
  /** A request that it refuses gets HTTP 401. */
  authorize?(headers: IncomingHttpHeaders): boolean | Promise<boolean>;
  /** Makes the server for a stateless request, in place of the one that the offer describes. */
  modernServer?(request: Request): Server | McpServer | undefined;
}

export type Upstream = Awaited<ReturnType<typeof startUpstream>>;

/** An MCP server made with the SDK that records what it is sent. Change `offer`, then call `announce`. */
export async function startUpstream(offer: UpstreamOptions = {}) {
  const { generation = "legacy" } = offer;
  const calls: { name: string; input: unknown; headers: Record<string, string> }[] = [];
  const requests: { method?: string; headers: IncomingHttpHeaders; body: string }[] = [];
  const subscriptions = new Set<string>();
  const listening = new Map<ServerResponse, string[]>();
  const observer: Observer = {
    called(name, input, { http }) {
      const headers = http?.req ? Object.fromEntries(http.req.headers) : requests.at(-1)?.headers;
      calls.push({ name, input, headers: headers as Record<string, string> });
    },
    subscribed: (uri, isSubscribed) => (isSubscribed ? subscriptions.add(uri) : subscriptions.delete(uri)),
  };
  const modern = createMcpHandler(
    ({ requestInfo }) => offer.modernServer?.(requestInfo as Request) ?? fixtureServer(offer, observer),
    { legacy: "reject" },
  );
  const sessions = new Map<
    string,
    { server: Server; transport: WebStandardStreamableHTTPServerTransport | SSEServerTransport }
  >();

  async function begin(id: string, transport: WebStandardStreamableHTTPServerTransport | SSEServerTransport) {
    const server = fixtureServer(offer, observer);
    sessions.set(id, { server, transport });
    server.onclose = () => sessions.delete(id);
    await server.connect(transport as never);
  }

  async function serveStreamable(request: Request, body: string): Promise<Response> {
    if (generation === "modern" || (generation === "both" && !(await isLegacyRequest(request))))
      return modern.fetch(request);
    let id = request.headers.get("mcp-session-id");
    if (!id && !/"method":\s*"initialize"/.test(body)) return new Response("No session", { status: 400 });
    if (!id) {
      const made = (id = randomUUID());
      const resuming = offer.resumable && { eventStore: eventStore(), retryInterval: 100 };
      await begin(made, new WebStandardStreamableHTTPServerTransport({ sessionIdGenerator: () => made, ...resuming }));
    }
    const transport = sessions.get(id)?.transport as WebStandardStreamableHTTPServerTransport | undefined;
    return transport ? transport.handleRequest(request) : new Response("Unknown session", { status: 404 });
  }

  async function serveSse(request: IncomingMessage, response: ServerResponse, body: string) {
    if (request.method === "GET") {
      const transport = new SSEServerTransport("/messages", response);
      return begin(transport.sessionId, transport);
    }
    const transport = sessions.get(request.url?.split("sessionId=")[1] ?? "")?.transport as
      SSEServerTransport | undefined;
    return transport ? transport.handlePostMessage(request, response, JSON.parse(body)) : response.writeHead(404).end();
  }

  const http = await listen(async (request, response) => {
    const body = await text(request);
    requests.push({ method: request.method, headers: request.headers, body });
    if (offer.authorize && !(await offer.authorize(request.headers))) return response.writeHead(401).end();
    if (!request.headers.host?.startsWith("127.0.0.1:") && offer.checksHost) return response.writeHead(403).end();
    if (request.headers["mcp-method"] === "subscriptions/listen") {
      listening.set(response, JSON.parse(body).params.notifications.resourceSubscriptions ?? []);
      response.on("close", () => listening.delete(response));
    }
    if (generation === "sse") return serveSse(request, response, body);
    return serveWith((standard) => serveStreamable(standard, body), request, response, body);
  });

  const toSessions = (send: (server: Server) => Promise<void>) =>
    Promise.all([...sessions.values()].map(({ server }) => send(server)));
  const forgetSessions = () => toSessions((server) => server.close());
  return {
    url: `${http.origin}/mcp`,
    offer,
    calls,
    requests,
    sessions,
    subscriptions,
    /** The URIs that are subscribed to now, in either generation. */
    watched: () => [...new Set([...subscriptions, ...[...listening.values()].flat()])].sort(),
    unfinished: http.unfinished,
    forgetSessions,
    async announce(list: "tools" | "prompts" | "resources" = "tools") {
      modern.notify[`${list}Changed`]();
      await toSessions((server) => server.notification({ method: `notifications/${list}/list_changed` }));
    },
    async announceUpdate(uri: string) {
      modern.notify.resourceUpdated(uri);
      if (subscriptions.has(uri)) await toSessions((server) => server.sendResourceUpdated({ uri }));
    },
    /** Like a crash: connections are cut and sessions lost. `start` brings it back at the same URL. */
    async stop() {
      await http.stop();
      await forgetSessions();
      subscriptions.clear();
    },
    start: http.start,
    async close() {
      await http.stop();
      await Promise.all([forgetSessions(), modern.close()]);
    },
  };
}

/** The settings of a server that is a local command. `stdio-server.mjs` lists its tools. */
export function stdioUpstream(...flags: string[]) {
  return { command: process.execPath, args: [path.join(import.meta.dirname, "stdio-server.mjs"), ...flags] };
}
