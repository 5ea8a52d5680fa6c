import http from "node:http";
import type { Duplex } from "node:stream";
import { withoutBrackets } from "./addresses";
import { createConnector, forwardingProxy, type TlsOptions } from "./connector";
import { hasProxy, portOf } from "./proxies";

/** What Node makes of the URL that a request was given. */
type Options = http.ClientRequestArgs & { href?: string };

const NodeAgent = http.Agent as unknown as new (options: http.AgentOptions) => http.Agent & {
  addRequest(request: http.ClientRequest, options: Options): void;
};

/**
 * For a library that sends with `node:http` and `node:https`, to URLs from the process's own settings. Undefined when
 * no proxy is set, so that the library's own agent is used.
 */
export function proxyingAgent(tls?: TlsOptions): http.Agent | undefined {
  if (!hasProxy()) return undefined;
  const connect = createConnector(undefined, tls);
  // With neither of these, Node lets one agent serve both schemes.
  const agent = Object.assign(new NodeAgent({ keepAlive: true }), { protocol: undefined, defaultPort: undefined });
  const enqueue = agent.addRequest.bind(agent);
  return Object.assign(agent, {
    addRequest(request: http.ClientRequest, options: Options) {
      const url = new URL(options.href ?? "");
      request.setHeader("host", url.host);
      const proxy = forwardingProxy(url, undefined);
      if (proxy) {
        request.path = url.origin + request.path;
        for (const [name, value] of Object.entries({ ...proxy.headers, connection: "close" }))
          request.setHeader(name, value);
      }
      enqueue(request, { ...options, port: portOf(url) });
    },
    createConnection({ href = "" }: Options, connected: (error: Error | null, socket?: Duplex) => void) {
      const { protocol, host, hostname, port } = new URL(href);
      connect({ protocol, host, hostname: withoutBrackets(hostname), port }).then(
        (socket) => connected(null, socket),
        connected,
      );
    },
  });
}
