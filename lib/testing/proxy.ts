import http from "node:http";
import net from "node:net";
import { onTestFinished } from "vitest";
import { setProxies } from "@/lib/platform/proxies";
import { listen } from "./mcp/listen";

/** Loopback, but not one of the addresses that bypass a proxy. */
export const BEHIND_PROXY = "127.0.0.2";
export const PROXY_PASSWORD = "p@ss/w0rd-of-the-proxy";

/** A forward proxy that wants a login. It takes every destination to `BEHIND_PROXY`, so nothing leaves the machine. */
export async function startProxy() {
  const login = `Basic ${btoa(`gate:${PROXY_PASSWORD}`)}`;
  const asked: string[] = [];
  const tunnels: net.Socket[] = [];
  const proxy = await listen((request, response) => {
    const { "proxy-authorization": given, ...headers } = request.headers;
    if (given !== login) return response.writeHead(407).end();
    asked.push(`${request.method} ${request.url}`);
    const { port, pathname, search } = new URL(request.url ?? "");
    const onward = http.request({ host: BEHIND_PROXY, port, path: pathname + search, method: request.method, headers });
    onward.on("response", (reply) => reply.pipe(response.writeHead(reply.statusCode ?? 502, reply.headers)));
    request.pipe(onward.on("error", () => response.destroy()));
  });
  proxy.server.on("connect", (request, socket: net.Socket) => {
    tunnels.push(socket.on("error", () => undefined));
    if (request.headers["proxy-authorization"] !== login) return socket.end("HTTP/1.1 407 Login\r\n\r\n");
    asked.push(`CONNECT ${request.url}`);
    const onward = net.connect(Number(request.url?.split(":").at(-1)), BEHIND_PROXY, () => {
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(onward).pipe(socket);
    });
    tunnels.push(onward.on("error", () => socket.end("HTTP/1.1 502 Bad Gateway\r\n\r\n")));
  });
  onTestFinished(() => {
    setProxies({ exceptions: [] });
    for (const socket of tunnels) socket.destroy();
    return proxy.stop();
  });
  const url = proxy.origin.replace("//", `//gate:${encodeURIComponent(PROXY_PASSWORD)}@`);
  return { url, origin: proxy.origin, asked, env: { HTTP_PROXY: url, HTTPS_PROXY: url } };
}
