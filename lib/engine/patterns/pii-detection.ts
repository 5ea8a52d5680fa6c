import type { JsonObject } from "@/lib/contracts/json";
import type { PiiDetectionOptions, PiiTrial, PiiType } from "@/lib/contracts/hooks/patterns/pii-detection";
import { scrubValues } from "@/lib/engine/scrub";
import { replacing, scanText, type Finder } from "@/lib/engine/text/scan";
import { applySpans, mergeSpans, type Span } from "@/lib/engine/text/spans";
import { rewriteInput, rewriteResult } from "@/lib/engine/text/walk";
import type { HookHandler, Verdict } from "@/lib/engine";
import { findCards, MAY_BE_CARD } from "./pii/cards";
import { compileCustomPattern, customSearch } from "./pii/custom-pattern";
import type { Detector } from "./pii/matching";
import { birthDateFinder, findEmails, findIpAddresses, findPhoneNumbers, findSsns } from "./pii/personal-data";
import { findSecrets } from "./pii/secrets";

interface Kind {
  readonly type: string;
  readonly replacement: string;
  /** Any text that holds one matches this, also with JSON's escapes, or else the key of that text does. */
  readonly hint?: RegExp;
  readonly detect: Detector;
}
type Report = (type: string, value: string) => void;
type Finding = Span & { readonly type: string };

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

/** A finder for one payload. It tells `report` of each finding, after overlapping ones are joined. */
function finderOf(options: PiiDetectionOptions, time: number, report?: Report): Finder {
  const kinds: Kind[] = [
    ...builtInKinds(time).filter(({ type }) => options.types.includes(type)),
    ...options.custom_patterns.map(({ name, pattern, replacement }) => ({
      type: name,
      replacement,
      detect: customSearch(name, pattern),
    })),
  ];
  const needsDigitOrAt = options.custom_patterns.length === 0 && !options.types.includes("secret");
  return {
    mayMatch: (text, { name }) =>
      !needsDigitOrAt || (/[\d@\uff10-\uff19]/.test(text) && kinds.some((kind) => isHinted(kind, text, name))),
    find(text, { name }) {
      const found: Finding[] = [];
      for (const kind of kinds) {
        if (!isHinted(kind, text, name)) continue;
        const { type, replacement, detect } = kind;
        for (const { start, end } of detect(text, name)) found.push({ start, end, replacement, type });
      }
      const findings = mergeSpans(found);
      for (const { type, start, end } of findings) report?.(type, text.slice(start, end));
      return findings;
    },
  };
}

/**
 * Where the admin's own patterns match a text that holds JSON, and none of its keys or values alone, as one written
 * for `"token": "…"` does.
 */
function spanningFinder(options: PiiDetectionOptions, time: number, report?: Report) {
  const custom = finderOf({ ...options, types: [] }, time);
  return (text: string, found: Span[]): Span[] => {
    if (options.custom_patterns.length === 0 || !text.includes('"')) return found;
    let next = 0;
    const spanning = (custom.find(text, {}) as Finding[]).filter(({ start, end }) => {
      while ((found[next]?.end ?? Infinity) <= start) next++;
      return (found[next]?.start ?? Infinity) >= end && text.slice(start, end).includes('"');
    });
    for (const { type, start, end } of spanning) report?.(type, text.slice(start, end));
    return spanning.length > 0 ? mergeSpans(found.concat(spanning)) : found;
  };
}

export function piiDetection(options: PiiDetectionOptions): HookHandler {
  for (const { pattern } of options.custom_patterns) compileCustomPattern(pattern);

  function judge(side: "input" | "result", payload: JsonObject, time: number): Verdict {
    const types = new Set<string>();
    const values = new Set<string>();
    const report: Report = (type, value) => {
      types.add(type);
      values.add(value);
    };
    const [finder, withSpanning] = [finderOf(options, time, report), spanningFinder(options, time, report)];
    const redacted = (side === "input" ? rewriteInput : rewriteResult)(payload, {
      ...replacing(finder),
      text: (text, place) => applySpans(text, withSpanning(text, scanText(text, finder, place))),
    });
    if (values.size === 0) return { action: "allow" };

    const sensitive = [...values];
    const found = [...types].join(", ");
    if (options.mode === "block") {
      const own = options.custom_patterns.find(({ name, message }) => message && types.has(name))?.message;
      const reason = own ?? `The ${side === "input" ? "input" : "output"} holds personal or secret data (${found})`;
      return { action: "deny", reason, sensitive };
    }
    // A number that only its label gave away may stand elsewhere without one.
    return { action: "allow", [side]: scrubValues(redacted, sensitive), reason: `Redacted ${found}`, sensitive };
  }

  return {
    pre: ({ input, time }) => judge("input", input, time),
    post: ({ time }, result) => judge("result", result, time),
  };
}

/** For the form's try-it box: what these options find in a text, and what they would leave of it. */
export function tryPiiDetection(text: string, options: PiiDetectionOptions, time: number): PiiTrial {
  const findings = spanningFinder(options, time)(text, scanText(text, finderOf(options, time))) as Finding[];
  const values = findings.map(({ start, end }) => text.slice(start, end));
  return {
    redacted: scrubValues(applySpans(text, findings), values),
    findings: findings.map(({ type, start, end }) => ({ type, start, end })),
  };
}
