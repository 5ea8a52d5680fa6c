import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import { REQUESTS } from "./contract";

const DEFAULT_REPLIES = { access: {}, pre: { code: "OK" }, post: { code: "OK" }, health: { status: "healthy" } };

/** For a reply other than 200 with JSON. A string is sent as it is. */
export const replyWith =
  (status, body = "") =>
  (_request, response) =>
    void response.writeHead(status).end(typeof body === "string" ? body : stringifyJson(body));

/**
 * A Contextual Access server on loopback. Set `replies[endpoint]` to a body, or to a function of the request's body and
 * the response that gives one or answers by itself. Requests that do not fit the contract are listed in `misfits`.
 */
export async function startHookServer(tls?: https.ServerOptions) {
  const requests = [];
  const misfits = [];
  const replies = { ...DEFAULT_REPLIES };

  async function serve(request, response) {
    const endpoint = request.url.slice(1);
    const raw = await text(request);
    const body = raw ? parseJson(raw, 16) : undefined;
    const client = request.socket.getPeerCertificate?.().subject?.CN;
    requests.push({ endpoint, body, raw, headers: request.headers, client, time: performance.now() });
    const isJsonPost = request.method === "POST" && request.headers["content-type"] === "application/json";
    const fits =
      endpoint === "health" ? request.method === "GET" : isJsonPost && REQUESTS[endpoint].safeParse(body).success;
    if (!fits) misfits.push(raw);

    const reply = typeof replies[endpoint] === "function" ? await replies[endpoint](body, response) : replies[endpoint];
    if (reply !== undefined) replyWith(200, reply)(body, response);
  }

  const server = tls ? https.createServer(tls, serve) : http.createServer(serve);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`;
  return {
    origin,
    endpoints: Object.fromEntries(Object.keys(replies).map((endpoint) => [endpoint, `${origin}/${endpoint}`])),
    replies,
    misfits,
    requestsTo: (endpoint) => requests.filter((request) => request.endpoint === endpoint),
    reset() {
      requests.length = 0;
      Object.assign(replies, DEFAULT_REPLIES);
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
