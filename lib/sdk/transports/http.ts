import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";
import { createMcpHandler } from "@modelcontextprotocol/server";
import { browserGuard } from "./browser-guard.ts";
import { httpClient, type Identify } from "./client-id.ts";
import { refusal, sendWebResponse, toWebRequest } from "./node-adapter.ts";
import { SseSessions } from "./sse.ts";
import type { Connection, HttpTransportConfig, Transport, TransportHost } from "./transport.ts";

const DEFAULT_PORT = 3100;
const LAST_WRITES_MS = 2_000;
/** Longer than clients' and proxies' own idle limits, so that they close first and lose no request. */
const KEEP_ALIVE_MS = 65_000;

export function httpTransport(config: HttpTransportConfig, host: TransportHost): Transport {
  return { open: () => listen(config, host) };
}

async function listen(config: HttpTransportConfig, host: TransportHost): Promise<Connection> {
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS });
  // An empty host, such as an unset variable's, would mean every interface.
  await once(server.listen(config.port ?? DEFAULT_PORT, config.host || "127.0.0.1"), "listening");
  const { address, port } = server.address() as AddressInfo;
  const hostname = address.includes(":") ? `[${address}]` : address;
  const origin = `http://${hostname}:${port}`;
  const guard = browserGuard(config, { hostname, loopback: /^(::1$|(::ffff:)?127\.)/.test(address) });

  const mcp = createMcpHandler(({ authInfo }) => host.createServer(authInfo?.extra?.identify as Identify), {
    onerror: (error) => host.logger.debug("refused a request", { error: error.message }),
  });
  const sse = config.type === "sse" ? new SseSessions(host) : undefined;

  async function route(request: Request, set: { headers: Record<string, string> }, peer?: string): Promise<Response> {
    for (const hook of [guard, ...host.requestHooks]) {
      const answer = await hook({ request, set });
      if (answer instanceof Response) return answer;
    }
    const path = new URL(request.url).pathname.replace(/\/$/, "");
    if (path === "/mcp") {
      // `authInfo` is the one value that the official handler passes from a request to the server that it makes.
      const extra = { identify: httpClient(request, peer, set.headers) };
      return mcp.fetch(request, { authInfo: { token: "", clientId: "", scopes: [], extra } });
    }
    if (sse && path === "/sse" && request.method === "GET") return sse.open();
    if (sse && path === "/messages" && request.method === "POST") return sse.receive(request);
    return refusal(404, "Not found. The MCP endpoint is /mcp");
  }

  async function serve(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    // `Request` cannot hold this method.
    if (incoming.method === "TRACE") return void outgoing.writeHead(405).end();
    try {
      const set = { headers: {} };
      const response = await route(toWebRequest(incoming, outgoing, origin), set, incoming.socket.remoteAddress);
      await sendWebResponse(response, set.headers, outgoing);
    } catch (error) {
      host.logger.error("an HTTP request failed", { error: String(error) });
      if (outgoing.headersSent) outgoing.destroy();
      else outgoing.writeHead(500, { connection: "close" }).end("Internal error");
    }
  }

  const unfinished = new Set<Promise<unknown>>();
  server.on("request", (incoming, outgoing) => {
    const closed = new Promise((resolve) => outgoing.once("close", resolve));
    unfinished.add(closed);
    void closed.then(() => unfinished.delete(closed));
    void serve(incoming, outgoing);
  });

  return {
    url: `${origin}/${sse ? "sse" : "mcp"}`,
    toolsChanged() {
      mcp.notify.toolsChanged();
      sse?.toolsChanged();
    },
    async close() {
      await Promise.all([mcp.close(), sse?.close()]);
      await Promise.race([Promise.all(unfinished), setTimeout(LAST_WRITES_MS, undefined, { ref: false })]);
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}
