import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";

/** An HTTP server on a free loopback port that can be stopped and started there again. */
export async function listen(
  handler: (request: http.IncomingMessage, response: http.ServerResponse) => unknown,
  host = "127.0.0.1",
) {
  const unfinished = new Set<http.ServerResponse>();
  const server = http.createServer(async (request, response) => {
    unfinished.add(response.on("close", () => unfinished.delete(response)));
    try {
      await handler(request, response);
    } catch {
      response.destroy();
    }
  });
  await once(server.listen(0, host), "listening");
  const { port } = server.address() as AddressInfo;
  return {
    origin: `http://${host}:${port}`,
    server,
    unfinished,
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
    async start() {
      await once(server.listen(port, host), "listening");
    },
  };
}

/** Serves one request with a handler of standard `Request`s. */
export async function serveWith(
  handler: (request: Request) => Promise<Response>,
  request: http.IncomingMessage,
  response: http.ServerResponse,
  body: string,
) {
  const left = new AbortController();
  response.on("close", () => response.writableEnded || left.abort());
  const { method, headers, url } = request;
  const init = { method, headers: headers as Record<string, string>, body: body || undefined, signal: left.signal };
  const answer = await handler(new Request(`http://${headers.host}${url}`, init));
  response.writeHead(answer.status, Object.fromEntries(answer.headers)).flushHeaders();
  if (answer.body) await pipeline(Readable.fromWeb(answer.body as never), response);
  else response.end();
}
