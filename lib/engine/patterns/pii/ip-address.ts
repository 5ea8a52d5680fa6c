import ipaddr from "ipaddr.js";
import type { Passage } from "@/lib/engine/reading";
import type { Range } from "@/lib/engine/text/spans";
import type { Kind } from "./kind";
import { VERSION } from "./labels/harmless";
import { NETWORK_ADDRESS } from "./labels/personal";
import { Place } from "./labels/place";
import { rangesOf } from "./matching";
import { isInDrawing, lineAfter, lineBefore } from "./surroundings";

const IPV4 = /(?<![A-Za-z\d]|\d\.)(?:\d{1,3}\.){3}\d{1,3}(?![A-Za-z\d]|\.\d|-(?:alpha|beta|rc|snapshot))/gi;
/** A packet trace writes the port as a fifth number. */
const IPV4_WITH_PORT = /(?<=\bIP | > )(?:\d{1,3}\.){3}\d{1,3}(?=\.\d{1,5}(?: >|:))/g;
const IPV6 = /(?<![\w:.])(?:[\da-f]{0,4}:){2,7}(?:(?:\d{1,3}\.){3}\d{1,3}|[\da-f]{1,4}|(?<=::))(?![\w]|:[\da-f:])/gi;
/** After a label, or the number of a line as a search prints it. */
const LABELLED_IPV6 =
  /(?<=\b(?:ip|ipv6|addr|host):|(?:^|\n|\.\w{1,8}:)\d{1,6}:(?=[\da-f]{4}:))(?:[\da-f]{0,4}:){2,7}[\da-f]{1,4}(?![\w]|:[\da-f:])/gi;

/** The arcs under which object identifiers of four parts are common: directory attributes and curves. */
const OBJECT_ID = /^(?:2\.5\.(?:[1468]|29)|1\.3\.(?:6|14|36|101|132)|1\.2\.(?:3[56]|156)|2\.23\.\d+)\./;
/** A requirement such as `>=1.2.3.4`, or a product with its version as a user agent gives it. */
const BEFORE_VERSION = /(?:\w[=~<>!]=|[\^~]|(?:^|[\s(])[A-Z][A-Za-z]+\/)$/;
/** A package's revision, or the ending of a file. */
const AFTER_VERSION = /^(?:[+~][a-z]|-\d+(?![\d.])|-\d+\.[a-z]|\.(?:tar|t?gz|zip|jar|dll|exe|so|whl|gem|orig)\b)/;
const NAME_AND_VERSION = /[a-z\d][ \t]{1,60}\d{1,4}\.\d{1,4}\.\d{1,4}(?![\d.])/g;
const SPEAKS_OF_VERSIONS =
  /\b(?:rfc|ecma|es\d|iso\b|spec|sections?\b|steps?\b|see\b|versions?\b|up(?:grad|dat)|bump|releas|install|fixed\b|since\b|requires?\b|gem\b|package)|§/i;

function findIpAddresses(passage: Passage): Range[] {
  const { text } = passage;
  let isList: boolean | undefined;
  const listsVersions = () => (isList ??= (text.match(NAME_AND_VERSION)?.length ?? 0) >= 2);
  const ipv4 = [IPV4, IPV4_WITH_PORT].flatMap((regex) =>
    rangesOf(text, regex, (match, range) => isIpv4(passage, match, range, listsVersions)),
  );
  if (!text.includes(":")) return ipv4;
  const ipv6 = [IPV6, LABELLED_IPV6].flatMap((regex) =>
    rangesOf(text, regex, (match, range) => isIpv6(text, match, range)),
  );
  return [...ipv4, ...ipv6];
}

function isIpv4(passage: Passage, match: string, range: Range, listsVersions: () => boolean): boolean {
  const octets = match.split(".").map(Number);
  const after = lineAfter(passage.text, range.end, 40);
  if (octets.some((octet) => octet > 255) || isNobodys(octets, after)) return false;
  const place = new Place(passage, range);
  if (place.isRuledOutBy(VERSION)) return false;
  const before = lineBefore(passage.text, range.start);
  if (/\b(?:brd|bcast|broadcast)\W{1,3}$/i.test(before)) return false;
  if (before.endsWith("//") || /^:\d/.test(after) || place.isNamed(NETWORK_ADDRESS)) return true;
  if (OBJECT_ID.test(match) || isInDrawing(passage.text, range)) return false;
  const [first = 0, second = 0, third = 0, fourth = 0] = octets;
  if (first === 10 || first === 172 || first === 192) return true;
  if (second + third === 0 && BEFORE_VERSION.test(before)) return false;
  const isSmall = first < 32 && second < 32 && (third < 32 || first < 5);
  if (!isSmall) return true;
  if (isVersion(before, after) || (fourth < 64 && isNumbering(before, after))) return false;
  return !(/^\s*(?:ii +)?[\w.:+-]+\s+$/.test(before) && listsVersions());
}

/** This machine, any machine, a group, a mask, an address that a machine gave itself, or a whole network. */
function isNobodys([a = 0, b = 0, c = 0, d = 0]: number[], after: string): boolean {
  if (a === 0 || a === 127 || a >= 224 || b + c + d === 0 || (a === 169 && b === 254)) return true;
  return d === 0 && Number(/^\/(\d\d?)\b/.exec(after)?.[1]) <= 24;
}

function isVersion(before: string, after: string): boolean {
  const isRelease = /\b[A-Z]\w*(?:[a-z]\d+|[A-Z][a-z]+) $/.test(before) || /^ \(.{0,16}\d{4}\)|^ release/i.test(after);
  return isRelease || BEFORE_VERSION.test(before) || AFTER_VERSION.test(after);
}

/** Few addresses have only small numbers, and nearly all versions and numbered sections do. */
function isNumbering(before: string, after: string): boolean {
  const isHeading =
    /^[\s/*#>|+[-]*$/.test(before) && /^[.):]?\s+[\p{L}%]/u.test(after) && !/^\s+(?:GET|POST)\b/.test(after);
  const isOfPackage = /[A-Za-z\d][-_/]$|^\s*[\w-]+ \($|[\s(]\d:$|^\s*#+ \[?$/.test(before);
  const isComment =
    /^\s*(?:\/[/*]|\*\s)|\s\/\/ $/.test(before) && !/\b(?:ip|addr|host|dns|server|from|forwarded)/i.test(before);
  return isHeading || isComment || isOfPackage || SPEAKS_OF_VERSIONS.test(before);
}

function isIpv6(text: string, match: string, { end }: Range): boolean {
  // `a::b` and `[1::2]` are code.
  if (!/[\da-f]{4}/i.test(match) || !/\d/.test(match) || !ipaddr.IPv6.isValid(match)) return false;
  const address = ipaddr.IPv6.parse(match);
  if (address.isIPv4MappedAddress()) return !isNobodys(address.toIPv4Address().octets, "");
  const [first = 0] = address.parts;
  const isNetwork = match.endsWith("::") && (match.length <= 6 || text[end] === "/");
  // Devices are given addresses from the global, the unique local and the link-local block only.
  return !isNetwork && ((first >= 0x2000 && first < 0x4000) || (first >= 0xfc00 && first < 0xff00) || first === 0x64);
}

export const IP_ADDRESS: Kind = {
  type: "ip_address",
  placeholder: "[IP_REDACTED]",
  hint: /\.\d{1,3}\.\d{1,3}\.\d|::(?<=[\da-f]{4}::|:[\da-f]{1,4}::|^::|\W::)|:[\da-f]{1,4}:[\da-f]{1,4}:[\da-f]{1,4}:/i,
  otherLabels: [VERSION, NETWORK_ADDRESS],
  compile: () => findIpAddresses,
};
