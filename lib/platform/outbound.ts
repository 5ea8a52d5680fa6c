import { Agent, request, type Dispatcher } from "undici";
import { messageOf } from "@/lib/contracts/errors";
import { formatBytes } from "@/lib/contracts/limits";
import type { Trust } from "./addresses";
import { createConnector, forwardingProxy, type TlsOptions } from "./connector";
import { OutboundError } from "./outbound-error";
import { USER_AGENT } from "./package-info";
import { hasProxy } from "./proxies";

export { OutboundError };

class OutboundAgent extends Agent {
  constructor(
    private readonly trust: Trust,
    tls: TlsOptions,
  ) {
    const connect = createConnector(trust, tls);
    super({
      // Each caller sets its own deadline.
      headersTimeout: 0,
      bodyTimeout: 0,
      connect(options, callback) {
        connect(options).then(
          (socket) => callback(null, socket),
          (error: Error) => callback(error, null),
        );
      },
    });
  }

  override dispatch(options: Agent.DispatchOptions, handler: Dispatcher.DispatchHandler): boolean {
    const given = (options.headers ?? {}) as Record<string, string>;
    const isNamed = Object.keys(given).some((name) => name.length === 10 && name.toLowerCase() === "user-agent");
    const headers = isNamed ? given : { "user-agent": USER_AGENT, ...given };
    const url = hasProxy() ? new URL(options.origin ?? "") : undefined;
    const proxy = url && forwardingProxy(url, this.trust);
    if (!proxy) return super.dispatch({ ...options, headers }, handler);
    const path = url.origin + options.path;
    // Some proxies close after each answer without saying so, and the next request would be lost on that connection.
    return super.dispatch({ ...options, path, headers: { ...headers, ...proxy.headers }, reset: true }, handler);
  }
}

/**
 * Pooled connections that obey the proxy settings and dial only what `trust` allows, judged on the address that a name
 * really resolves to. Takes headers as an object, and adds a `User-Agent` where they have none.
 */
export function createDispatcher(trust: Trust, tls: TlsOptions = {}): Agent {
  return new OutboundAgent(trust, tls);
}

export const dispatchers: Readonly<Record<Trust, Dispatcher>> = {
  admin: createDispatcher("admin"),
  public: createDispatcher("public"),
};

export interface OutboundRequest {
  url: string | URL;
  /** Who chose the URL, or a dispatcher from `createDispatcher`. */
  via: Trust | Dispatcher;
  method?: string;
  headers?: Readonly<Record<string, string>>;
  body?: string | Uint8Array;
  /** For the whole exchange, the body included. */
  timeoutMs: number;
  maxBytes: number;
  signal?: AbortSignal;
}

export interface OutboundReply {
  status: number;
  headers: Readonly<Record<string, string | string[] | undefined>>;
  body: Buffer;
}

const MAX_REDIRECTS = 3;

/** One bounded HTTP exchange. Follows redirects only within the origin. Rejects with an `OutboundError`. */
export async function sendRequest(outbound: OutboundRequest): Promise<OutboundReply> {
  const { via, method = "GET", headers, body, timeoutMs, maxBytes } = outbound;
  const aborter = new AbortController();
  const abort = () => aborter.abort(new OutboundError("connection", "The request was cancelled"));
  const timer = setTimeout(
    () => aborter.abort(new OutboundError("timeout", `No answer within ${timeoutMs} ms`)),
    timeoutMs,
  );
  if (outbound.signal?.aborted) abort();
  outbound.signal?.addEventListener("abort", abort);
  // undici only looks at the signal once it is connected.
  const aborted = new Promise<never>((_, reject) => {
    if (aborter.signal.aborted) reject(aborter.signal.reason);
    aborter.signal.addEventListener("abort", () => reject(aborter.signal.reason));
  });

  async function exchange(url: URL, redirects: number): Promise<OutboundReply> {
    const dispatcher = typeof via === "string" ? dispatchers[via] : via;
    const reply = await request(url, { dispatcher, method, headers, body, signal: aborter.signal });
    const bytes = await readAtMost(reply.body, maxBytes);
    const { location } = reply.headers;
    const keepsMethod =
      [307, 308].includes(reply.statusCode) || (method === "GET" && [301, 302, 303].includes(reply.statusCode));
    if (!keepsMethod || typeof location !== "string")
      return { status: reply.statusCode, headers: reply.headers, body: bytes };

    const next = new URL(location, url);
    if (next.origin !== url.origin)
      throw new OutboundError("forbidden", `Redirected to another origin, ${next.origin}`);
    if (redirects === MAX_REDIRECTS) throw new OutboundError("forbidden", `More than ${MAX_REDIRECTS} redirects`);
    return exchange(next, redirects + 1);
  }

  try {
    return await Promise.race([aborted, exchange(new URL(outbound.url), 0)]);
  } catch (error) {
    throw error instanceof OutboundError ? error : new OutboundError("connection", messageOf(error), { cause: error });
  } finally {
    clearTimeout(timer);
    outbound.signal?.removeEventListener("abort", abort);
  }
}

async function readAtMost(body: AsyncIterable<Buffer>, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes) throw new OutboundError("too_large", `The reply is larger than ${formatBytes(maxBytes)}`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

/** `sendRequest` in the shape of `fetch`, for libraries that take one. */
export function boundedFetch(options: Pick<OutboundRequest, "via" | "timeoutMs" | "maxBytes">) {
  return async (input: string | URL | Request, init?: RequestInit): Promise<Response> => {
    const wanted = new Request(input, init);
    const reply = await sendRequest({
      ...options,
      url: wanted.url,
      method: wanted.method,
      headers: Object.fromEntries(wanted.headers),
      body: wanted.body ? new Uint8Array(await wanted.arrayBuffer()) : undefined,
      signal: init?.signal ?? undefined,
    });
    const headers = Object.entries(reply.headers).flatMap(([name, values]) =>
      [values ?? []].flat().map((value): [string, string] => [name, value]),
    );
    return new Response(reply.body.length > 0 ? new Uint8Array(reply.body) : null, { status: reply.status, headers });
  };
}
