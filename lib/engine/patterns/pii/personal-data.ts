import ipaddr from "ipaddr.js";
import { labelBefore, rangesOf, type Detector, type Range } from "./matching";

// Every expression here starts only at the edge of a run, or is bounded, so none can take more than linear time.

const LETTER = "A-Za-z\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u024f\\u0370-\\u052f";
const LOCAL_PART = new RegExp(`[${LETTER}\\d._%+'-]`);
const DOMAIN = new RegExp(`(?:@|%40)(?:[${LETTER}\\d-]{1,63}\\.){1,10}[${LETTER}]{2,24}`, "g");
/** `icon@2x.png` and `package@1.0.0-beta.rc`. */
const NOT_A_DOMAIN = /^@(?:\dx\.(?:png|jpe?g|gif|webp|svg|avif)$|\d+\.\d+\.\d+-)/i;

export const findEmails: Detector = (text) => {
  const emails: Range[] = [];
  let floor = 0;
  for (const { start: at, end } of rangesOf(text, DOMAIN, (domain) => !NOT_A_DOMAIN.test(domain))) {
    let start = at;
    while (start > floor && LOCAL_PART.test(text.charAt(start - 1))) start--;
    while (start < at && "'.".includes(text.charAt(start))) start++;
    const isGitRemote = text.slice(start, at) === "git" && /[:/]/.test(text.charAt(end));
    if (start < at && !isGitRemote) emails.push({ start, end });
    floor = at + 1;
  }
  return emails;
};

const IPV4 = /(?<![A-Za-z\d]|\d\.)(?:\d{1,3}\.){3}\d{1,3}(?![A-Za-z\d]|\.\d|-(?:alpha|beta|rc|snapshot))/gi;
const IPV6 = /(?<![\w:.])(?:[\da-f]{0,4}:){2,7}(?:(?:\d{1,3}\.){3}\d{1,3}|[\da-f]{1,4}|(?<=::))(?![\w]|:[\da-f:])/gi;
const LABELLED_IPV6 = /(?<=\b(?:ip|ipv6|addr|host):)(?:[\da-f]{0,4}:){2,7}[\da-f]{1,4}(?![\w]|:[\da-f:])/gi;
const VERSION_LABEL =
  /(?:\b(?:version|ver|build|release|revision|firmware|section|oid)(?: number)?\W{0,4}|(?:chrome|safari|edg|firefox)\/|[=~<>]=)$/;

export const findIpAddresses: Detector = (text, name) => {
  const isIpv4 = (match: string, start: number) =>
    match.split(".").every((octet) => Number(octet) <= 255) && !VERSION_LABEL.test(labelBefore(text, start, name));
  // `a::b` and `[1::2]` are code.
  const isIpv6 = (match: string) => /[\da-f]{4}/i.test(match) && /\d/.test(match) && ipaddr.IPv6.isValid(match);
  const ipv6 = text.includes(":") ? [IPV6, LABELLED_IPV6].flatMap((regex) => rangesOf(text, regex, isIpv6)) : [];
  return [...rangesOf(text, IPV4, isIpv4), ...ipv6];
};

const DASH = "[-\\u2010-\\u2015]";
const SSN = new RegExp(`(?<!\\d|\\d-)\\d{3}${DASH}\\d{2}${DASH}\\d{4}(?!\\d|-\\d)`, "g");
const LOOSE_SSN = /(?<!\d)\d{3}([ .\xa0]?)\d{2}\1\d{4}(?!\d)/g;
const SSN_LABEL = /\b(?:ssn|social security|ss ?#)[^\d,;]{0,16}$/;
const DOCUMENT_LABEL = /\b(?:ord(?:er)?|inv(?:oice)?|ticket|sku|build)(?: (?:id|number|no))?\W{0,4}$/;

export const findSsns: Detector = (text, name) => [
  ...rangesOf(text, SSN, (_match, start) => !DOCUMENT_LABEL.test(labelBefore(text, start, name))),
  ...[...text.matchAll(LOOSE_SSN)]
    .filter(({ index }) => SSN_LABEL.test(labelBefore(text, index, name)))
    .map(({ 0: match, index }) => ({ start: index, end: index + match.length })),
];

const GAP = "[-. \\xa0\\u2010-\\u2015]";
const NORTH_AMERICAN = new RegExp(
  `(?<![\\w+]|\\d[-.])(?:\\+?1${GAP}?)?(?:\\([2-9]\\d\\d\\)${GAP}?\\d{3}${GAP}?|[2-9]\\d\\d${GAP}\\d{3}${GAP})\\d{4}(?!\\d|[-.]\\d)`,
  "g",
);
const INTERNATIONAL = new RegExp(`(?<![\\w+])\\+[1-9](?:(?:${GAP}|${GAP}?\\(|\\)${GAP}?)?\\d){8,14}(?!\\d)`, "g");
const LOOSE_PHONE = new RegExp(`(?<![\\w+]|\\d[-.:])\\(?\\d(?:(?:${GAP}|\\)${GAP}?)?\\d){6,13}(?![\\d:])`, "g");
const PHONE_LABEL =
  /\b(?:(?:tele|cell)?phones?|tel|mobile|cell|fax|call(?: me| us)?|whatsapp)(?: (?:number|no|at|on|is))*\W{0,6}$/;
const ID_LABEL = /\b(?:id|build|order|invoice|ticket|sku|serial|version)(?: (?:number|no))?\W{0,4}$/;

export const findPhoneNumbers: Detector = (text, name) => {
  const labelled = (label: RegExp, start: number) => label.test(labelBefore(text, start, name));
  return [
    ...rangesOf(text, NORTH_AMERICAN, (match, start) => match.includes("(") || !labelled(ID_LABEL, start)),
    // +37.7749295 is a coordinate.
    ...rangesOf(text, INTERNATIONAL, (match) => !/^\+\d{1,3}\.\d{1,9}$/.test(match)),
    ...rangesOf(text, LOOSE_PHONE, (match, start) => !/^\d{4}-\d\d-\d\d/.test(match) && labelled(PHONE_LABEL, start)),
  ];
};

const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?";
const DAY = "\\d{1,2}(?:st|nd|rd|th)?";
const NUMERIC_DATE =
  /(?<![\w/]|\d[-.])(?:\d{1,2}[-/.]\d{1,2}[-/.](?:\d{4}|\d{2})|\d{4}[-/.]\d{1,2}[-/.]\d{1,2})(?!\d|[-/.]\d)/g;
const WRITTEN_DATE = new RegExp(`\\b(?:${DAY}[ -](?:of )?${MONTH},?[ -]|${MONTH} ${DAY},? )\\d{4}(?!\\d)`, "gi");
const BIRTH_LABEL = /\b(?:born|birth|birthday|birthdate|dob|d\.o\.b)\b[^\d]{0,20}$/;
const EVENT_LABEL =
  /\b(?:created|updated|modified|published|released?|issued|since|due|expires?|started|hired|founded|build|version)\b[^\d]{0,12}$|^(?:date|time|timestamp) $/;
/** With no label, a later date is far more likely to be when something happened. */
const UNLABELLED_MIN_AGE = 18;

export function birthDateFinder(thisYear: number): Detector {
  return (text, name) => {
    const isBirthDate = (date: string, start: number) => {
      const label = labelBefore(text, start, name);
      if (BIRTH_LABEL.test(label)) return true;
      const parts = date.split(/\D/).map(Number);
      const [day = 0, month = 0, year = 0] = parts.sort((a, b) => a - b).map((part) => part || NaN);
      const isDate = !date.includes(".") && day <= 12 && month <= 31 && year >= 1900;
      const hasTime = /^(?:T|,? )\d{1,2}:\d\d/.test(text.slice(start + date.length, start + date.length + 8));
      return isDate && year <= thisYear - UNLABELLED_MIN_AGE && !hasTime && !EVENT_LABEL.test(label);
    };
    return [
      ...rangesOf(text, NUMERIC_DATE, isBirthDate),
      ...rangesOf(text, WRITTEN_DATE, (_date, start) => BIRTH_LABEL.test(labelBefore(text, start, name))),
    ];
  };
}
