import ipaddr from "ipaddr.js";

export type Cidr = ReturnType<typeof ipaddr.parseCIDR>;

/** A range, or one address. Undefined when it is neither. */
export function parseCidr(text: string): Cidr | undefined {
  const [address = "", bits] = text.split("/");
  // ipaddr.js also reads "10.1" and "010.0.0.1", which are never what an admin means.
  if (!ipaddr.IPv4.isValidFourPartDecimal(address) && !ipaddr.IPv6.isValid(address)) return undefined;
  const cidr = bits === undefined ? `${address}/${address.includes(":") ? 128 : 32}` : text;
  if (!ipaddr.isValidCIDR(cidr)) return undefined;
  const [base, length] = ipaddr.parseCIDR(cidr);
  const mapped = base instanceof ipaddr.IPv6 && base.isIPv4MappedAddress() && length >= 96;
  return mapped ? [base.toIPv4Address(), length - 96] : [base, length];
}

export function inRanges(address: string, ranges: readonly Cidr[]): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  return ranges.some((range) => range[0].kind() === parsed.kind() && parsed.match(range));
}

export const withoutBrackets = (host: string) => host.replace(/^\[(.*)\]$/, "$1");

export function isLoopbackHost(host: string): boolean {
  const bare = withoutBrackets(host);
  return bare === "localhost" || (ipaddr.isValid(bare) && ipaddr.process(bare).range() === "loopback");
}

/** `admin`: a URL that an admin set, which may be private. `public`: a URL from anyone else. */
export type Trust = "admin" | "public";

// Cloud metadata services that are outside the link-local ranges.
const METADATA_ADDRESSES = new Set(["fd00:ec2::254", "100.100.100.200"]);

/** Why an address may not be dialled, or undefined when it may. */
export function addressProblem(address: string, trust: Trust): string | undefined {
  const parsed = ipaddr.process(withoutBrackets(address));
  const range = parsed.range();
  if (range === "linkLocal" || METADATA_ADDRESSES.has(parsed.toString())) {
    return `${parsed.toString()} is a link-local or metadata address, which Gatehouse never dials`;
  }
  return trust === "public" && range !== "unicast" ? `${parsed.toString()} is not a public address` : undefined;
}

/** The nearest address that is not a trusted proxy. Only trusted proxies are believed about who is behind them. */
export function clientAddress(peer: string, forwardedFor: string | undefined, proxies: readonly Cidr[]): string {
  const hops = forwardedFor && proxies.length > 0 ? forwardedFor.split(",") : [];
  let address = peer;
  while (hops.length > 0 && inRanges(address, proxies)) {
    // Some proxies add the port.
    address = (hops.pop() as string).trim().replace(/^\[(.+)\](:\d+)?$|^([\d.]+):\d+$/, "$1$3");
  }
  return address.replace(/^::ffff:(?=[\d.]+$)/i, "");
}

/** What can be told on save of an admin's URL. A host name is judged each time it is dialled. */
export function urlProblem(url: string): string | undefined {
  const host = withoutBrackets(new URL(url).hostname);
  return ipaddr.isValid(host) ? addressProblem(host, "admin") : undefined;
}
