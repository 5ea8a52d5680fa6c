import type { PiiDetectionOptions, PiiType } from "@/lib/contracts/hooks/patterns/pii-detection";
import { passageOf, type Finder, type Passage } from "@/lib/engine/reading";
import { mergeSpans, type Span } from "@/lib/engine/text/spans";
import { findCards, MAY_BE_CARD } from "./cards";
import { customSearch } from "./custom-pattern";
import type { Detector } from "./matching";
import { birthDateFinder, findEmails, findIpAddresses, findPhoneNumbers, findSsns } from "./personal-data";
import { findSecrets } from "./secrets";

interface Kind {
  readonly type: string;
  readonly replacement: string;
  /** Any text that holds one matches this, also with JSON's escapes, or else the key of that text does. */
  readonly hint?: RegExp;
  readonly detect: Detector;
}
export type Finding = Span & { readonly type: string };
/** Told of each finding, after overlapping ones are joined. Gives what is to stand in its place. */
export type Replace = (type: string, value: string, placeholder: string) => string;

/** Of two findings that cover the same text, the one listed first names it. */
function builtInKinds(time: number): (Kind & { type: PiiType })[] {
  const detectBirthDates = birthDateFinder(new Date(time).getUTCFullYear());
  return [
    { type: "secret", replacement: "[SECRET_REDACTED]", hint: /[^]{8}/, detect: findSecrets },
    { type: "email", replacement: "[EMAIL_REDACTED]", hint: /@|%40/, detect: findEmails },
    { type: "credit_card", replacement: "[CC_REDACTED]", hint: MAY_BE_CARD, detect: findCards },
    {
      type: "ssn",
      replacement: "[SSN_REDACTED]",
      hint: /[-\u2010-\u2015]\d\d[-\u2010-\u2015]\d{4}|ssn|social|ss[ _]?#/i,
      detect: findSsns,
    },
    {
      type: "ip_address",
      replacement: "[IP_REDACTED]",
      hint: /\.\d{1,3}\.\d|:[\da-f]{0,4}:/i,
      detect: findIpAddresses,
    },
    {
      type: "date_of_birth",
      replacement: "[DOB_REDACTED]",
      hint: /[-/.]\d\d?\\*[-/.]\d|born|birth|dob|d\.o\.b/i,
      detect: detectBirthDates,
    },
    {
      type: "phone_number",
      replacement: "[PHONE_REDACTED]",
      hint: /\d{3}[-. \xa0\u2010-\u2015]\d{4}|\).?\d{7}|\+[1-9]|phone|tel|mobile|cell|fax|call|whatsapp/i,
      detect: findPhoneNumbers,
    },
  ];
}

function isHinted({ hint }: Kind, text: string, name: string | undefined): boolean {
  return !hint || hint.test(text) || (name !== undefined && hint.test(name.slice(-40)));
}

function findingsIn({ text, values }: Passage, kinds: readonly Kind[]): Finding[] {
  const name = values[0]?.label;
  const found: Finding[] = [];
  for (const kind of kinds) {
    if (!isHinted(kind, text, name)) continue;
    const { type, replacement, detect } = kind;
    for (const { start, end } of detect(text, name)) found.push({ start, end, replacement, type });
  }
  return mergeSpans(found);
}

/** A finder for one payload. */
export function piiFinder(options: PiiDetectionOptions, time: number, replace?: Replace): Finder {
  const custom = options.custom_patterns.map(({ name, pattern, replacement }) => ({
    type: name,
    replacement,
    detect: customSearch(name, pattern),
  }));
  const kinds: Kind[] = [...builtInKinds(time).filter(({ type }) => options.types.includes(type)), ...custom];
  const replaced = (text: string, found: Finding): Finding =>
    replace
      ? { ...found, replacement: replace(found.type, text.slice(found.start, found.end), found.replacement) }
      : found;

  return {
    vocabulary: { mayBeIn: () => true, has: () => true },
    mayMatch: (text) => kinds.some((kind) => isHinted(kind, text, undefined)),
    find: (passage) => findingsIn(passage, kinds).map((found) => replaced(passage.text, found)),
    // An admin's own pattern may match JSON text and none of its keys or values alone, as one for `"token": "…"` does.
    across(text, found) {
      if (custom.length === 0 || !text.includes('"')) return found;
      let next = 0;
      const spanning = findingsIn(passageOf(text), custom).filter(({ start, end }) => {
        while ((found[next]?.end ?? Infinity) <= start) next++;
        return (found[next]?.start ?? Infinity) >= end && text.slice(start, end).includes('"');
      });
      return spanning.length > 0 ? mergeSpans(found.concat(spanning.map((each) => replaced(text, each)))) : found;
    },
  };
}
