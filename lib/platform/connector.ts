import dns from "node:dns";
import net, { type LookupFunction, type Socket } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { buildConnector, Client } from "undici";
import { messageOf } from "@/lib/contracts/errors";
import { addressProblem, withoutBrackets, type Trust } from "./addresses";
import { OutboundError } from "./outbound-error";
import { USER_AGENT } from "./package-info";
import { GUARD_VARIABLE, portOf, proxyFor, type Destination, type Proxy } from "./proxies";

export interface TlsOptions {
  cert?: string;
  key?: string;
  ca?: string;
}

const TIMEOUT_MS = 10_000;
/** Where only the proxy resolves outside names, a look-up of our own may never be answered. */
const LOOKUP_PATIENCE_MS = 2000;
/** A proxy in the cloud resolves these to its own metadata service, even where we cannot. */
const METADATA_NAME = /^(?:metadata(?:\.google\.internal|\.goog)?|instance-data(?:\.[\w.-]+\.internal)?)\.?$/;

type Dial = (options: buildConnector.Options) => Promise<Socket>;

function dialler(options: TlsOptions & { lookup?: LookupFunction }): Dial {
  const connect = buildConnector({ ...options, timeout: TIMEOUT_MS });
  return (to) =>
    new Promise((resolve, reject) => connect(to, (error, socket) => (error ? reject(error) : resolve(socket))));
}

/** The operator chose the proxy, so it may be at any address. It is shown no destination's certificate. */
const dialProxy = dialler({});

/**
 * Opens connections, through the proxy where one applies, and only to what `trust` allows. Without `trust`, for a URL
 * in the process's own settings, that is anything.
 */
export function createConnector(trust: Trust | undefined, tls: TlsOptions = {}): Dial {
  const dial = dialler({ ...tls, lookup: trust && judgingLookup(trust) });
  return async (to) => {
    if (trust && net.isIP(to.hostname)) judge([to.hostname], trust);
    const proxy = proxyFor(to);
    if (!proxy) return dial(to);
    const hosts = trust ? await hostsToAskFor(to.hostname, trust, proxy) : [to.hostname];
    if (forwardingProxy(to, trust)) return reach(proxy);
    const httpSocket = await tunnelToAny(proxy, hosts, portOf(to));
    return to.protocol === "https:" ? dial({ ...to, httpSocket }) : httpSocket;
  };
}

/**
 * The proxy that is sent this request itself, with its whole URL: most open tunnels to port 443 alone. It would resolve
 * the name anew, so a URL that must be public goes through a tunnel all the same.
 */
export function forwardingProxy(to: Destination, trust: Trust | undefined): Proxy | undefined {
  const proxy = to.protocol === "http:" ? proxyFor(to) : undefined;
  return trust !== "public" || proxy?.guardsAddresses ? proxy : undefined;
}

/** Whether an admin's URL is on a private network. A name that only the proxy resolves may be. Never rejects. */
export async function mayBePrivate(url: URL): Promise<boolean> {
  const host = withoutBrackets(url.hostname);
  const proxy = proxyFor(url);
  const addresses = await (proxy ? addressesIfKnown(host) : addressesOf(host).catch(() => []));
  if (addresses.length === 0) return proxy !== undefined && !proxy.guardsAddresses;
  return addresses.every((address) => addressProblem(address, "public"));
}

function judge(addresses: string[], trust: Trust): void {
  const problem = addresses.map((address) => addressProblem(address, trust)).find(Boolean);
  if (problem) throw new OutboundError("forbidden", problem);
}

function judgingLookup(trust: Trust): LookupFunction {
  return (hostname, options, callback) => {
    dns.lookup(hostname, { ...options, all: true }, (error, addresses) => {
      if (error) return callback(error, []);
      const problem = addresses.map(({ address }) => addressProblem(address, trust)).find(Boolean);
      if (problem) return callback(new OutboundError("forbidden", problem), []);
      return options.all
        ? callback(null, addresses)
        : callback(null, addresses[0]?.address ?? "", addresses[0]?.family);
    });
  };
}

async function addressesOf(host: string): Promise<string[]> {
  const found = await dns.promises.lookup(host, { all: true });
  return found.sort((a, b) => a.family - b.family).map(({ address }) => address);
}

/** Each look-up that hangs takes one of Node's few worker threads, so it is not repeated for every connection. */
const unanswered = new LRUCache<string, true>({ max: 1000, ttl: 60_000 });

/** For a name that the proxy will resolve. */
async function addressesIfKnown(host: string): Promise<string[]> {
  if (unanswered.has(host)) return [];
  const patience = delay(LOOKUP_PATIENCE_MS, undefined, { ref: false });
  const addresses = await Promise.race([addressesOf(host).catch(() => []), patience]);
  if (!addresses) unanswered.set(host, true);
  return addresses ?? [];
}

/** A proxy may resolve a name otherwise than we did, so for a URL that must be public it is given the addresses. */
async function hostsToAskFor(host: string, trust: Trust, proxy: Proxy): Promise<string[]> {
  if (net.isIP(host)) return [host];
  if (METADATA_NAME.test(host))
    throw new OutboundError("forbidden", `${host} is a metadata service, which Gatehouse never dials`);
  const isByName = trust === "admin" || proxy.guardsAddresses;
  const addresses = await (isByName ? addressesIfKnown(host) : addressesOf(host).catch(() => []));
  judge(addresses, trust);
  if (isByName) return [host];
  if (addresses.length > 0) return addresses;
  const remedy = `If the proxy refuses private addresses itself, set ${GUARD_VARIABLE}=true`;
  throw new OutboundError("forbidden", `${host} does not resolve here, so it is not known to be public. ${remedy}`);
}

async function reach({ url }: Proxy): Promise<Socket> {
  const { protocol, host, hostname, port } = url;
  try {
    return await dialProxy({ protocol, host, hostname: withoutBrackets(hostname), port });
  } catch (error) {
    throw new OutboundError("connection", `The proxy ${host} cannot be reached: ${messageOf(error)}`, { cause: error });
  }
}

async function tunnelToAny(proxy: Proxy, [host = "", ...others]: string[], port: number): Promise<Socket> {
  try {
    return await tunnel(proxy, `${net.isIPv6(host) ? `[${host}]` : host}:${port}`);
  } catch (error) {
    if (others.length === 0) throw error;
    return tunnelToAny(proxy, others, port);
  }
}

async function tunnel(proxy: Proxy, authority: string): Promise<Socket> {
  const reached = await reach(proxy);
  const client = new Client(proxy.url, {
    connect: (_to, connected) => queueMicrotask(() => connected(null, reached)),
    headersTimeout: TIMEOUT_MS,
  });
  try {
    const headers = { ...proxy.headers, host: authority, "user-agent": USER_AGENT };
    const { statusCode, socket } = await client.connect({ path: authority, headers });
    if (statusCode === 407) throw new Error("it wants a login, or refused the one that is set (HTTP 407)");
    if (statusCode >= 300) throw new Error(`it answered HTTP ${statusCode}`);
    return socket as Socket;
  } catch (error) {
    reached.on("error", () => undefined).destroy();
    const message = `The proxy ${proxy.url.host} did not connect to ${authority}: ${messageOf(error)}`;
    throw new OutboundError("connection", message);
  } finally {
    void client.destroy();
  }
}
