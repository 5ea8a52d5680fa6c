import { inRanges, parseCidr, withoutBrackets } from "./addresses";

type Variables = Readonly<Record<string, string | undefined>>;

export const PROXY_VARIABLES = ["https_proxy", "http_proxy", "no_proxy"].flatMap((name) => [name, name.toUpperCase()]);
export const GUARD_VARIABLE = "GATEHOUSE_PROXY_GUARDS_ADDRESSES";

export interface Proxy {
  /** Without its login, so that it may be shown. */
  readonly url: URL;
  /** For every request to the proxy itself. */
  readonly headers: Readonly<Record<string, string>>;
  /** Whether the operator vouches that it refuses private addresses itself. */
  readonly guardsAddresses: boolean;
}

/** `hostname` has no brackets, and `port` is empty for the scheme's own. */
export interface Destination {
  readonly protocol: string;
  readonly hostname: string;
  readonly port: string;
}

export interface Proxies {
  readonly https?: Proxy;
  readonly http?: Proxy;
  readonly exceptions: readonly ((host: string, port: number) => boolean)[];
}

const ALWAYS_DIRECT = new Set(["localhost", "127.0.0.1", "::1"]);
let current: Proxies = { exceptions: [] };

/** The lower-case name wins, as it does for curl. Throws, quoting no value, when one cannot be used. */
export function readProxies(environment: Variables): Proxies {
  const nameOf = (upper: string) => (environment[upper.toLowerCase()]?.trim() ? upper.toLowerCase() : upper);
  const guard = environment[GUARD_VARIABLE]?.trim().toLowerCase() || "false";
  if (guard !== "true" && guard !== "false") throw new Error(`${GUARD_VARIABLE}: must be true or false`);
  const proxyIn = (name: string) => parseProxy(name, environment[name]?.trim(), guard === "true");
  const entries = environment[nameOf("NO_PROXY")]?.toLowerCase().split(/[\s,]+/) ?? [];
  return {
    https: proxyIn(nameOf("HTTPS_PROXY")),
    http: proxyIn(nameOf("HTTP_PROXY")),
    exceptions: entries.filter(Boolean).map(parseException),
  };
}

/** Connections are pooled for the whole process, so this is too. */
export function setProxies(proxies: Proxies): void {
  current = proxies;
}

export const hasProxy = () => (current.https ?? current.http) !== undefined;

/** Undefined when the destination is dialled directly. */
export function proxyFor(destination: Destination): Proxy | undefined {
  const proxy = destination.protocol === "https:" ? current.https : current.http;
  if (!proxy) return undefined;
  const host = withoutBrackets(destination.hostname).replace(/\.$/, "");
  const isDirect = ALWAYS_DIRECT.has(host) || current.exceptions.some((covers) => covers(host, portOf(destination)));
  return isDirect ? undefined : proxy;
}

export const portOf = ({ protocol, port }: Destination) => Number(port) || (protocol === "https:" ? 443 : 80);

/** With the scheme that is often left out. */
export const asProxyUrl = (text: string) => (text.includes("://") ? text : `http://${text}`);

function parseProxy(name: string, text: string | undefined, guardsAddresses: boolean): Proxy | undefined {
  if (!text) return undefined;
  const url = URL.canParse(asProxyUrl(text)) ? new URL(asProxyUrl(text)) : undefined;
  // An unescaped "/", "?" or "#" in a password would leave part of the login where the host is read.
  if (!url || !/^https?:$/.test(url.protocol) || `${url.pathname}${url.search}${url.hash}`.includes("@")) {
    throw new Error(`${name}: must be an http:// or https:// URL, with any sign in its password percent-encoded`);
  }
  const login = url.username || url.password ? percentDecoded(`${url.username}:${url.password}`) : undefined;
  const headers = login && { "proxy-authorization": `Basic ${login.toString("base64")}` };
  return { url: new URL(url.origin), headers: headers ?? {}, guardsAddresses };
}

/** A stray "%" stands for itself. */
function percentDecoded(ascii: string): Buffer {
  const bytes = ascii.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1");
}

function parseException(entry: string): Proxies["exceptions"][number] {
  const [, named = entry, onlyPort] = /^(\[.+\]|[^:]+):(\d+)$/.exec(entry) ?? [];
  const range = parseCidr(withoutBrackets(named));
  const domain = named.replace(/^\*?\.|\.$/g, "");
  return (host, port) =>
    Number(onlyPort ?? port) === port &&
    (range ? inRanges(host, [range]) : domain === "*" || host === domain || host.endsWith(`.${domain}`));
}
