import type { JsonObject } from "@/lib/contracts/json";
import type { PiiDetectionOptions, PiiTrial, PiiType } from "@/lib/contracts/patterns/pii-detection";
import { scrubValues } from "@/lib/engine/scrub";
import { replacing, scanText, type Finder } from "@/lib/engine/text/scan";
import { applySpans, mergeSpans, type Span } from "@/lib/engine/text/spans";
import { rewriteInput, rewriteResult } from "@/lib/engine/text/walk";
import type { HookHandler, Verdict } from "@/lib/engine/types";
import { findCards } from "./pii/cards";
import { compileCustomPattern, customSearch } from "./pii/custom-pattern";
import type { Detector } from "./pii/matching";
import { birthDateFinder, findEmails, findIpAddresses, findPhoneNumbers, findSsns } from "./pii/personal-data";
import { findSecrets } from "./pii/secrets";

interface Kind {
  readonly type: string;
  readonly replacement: string;
  /** Any text that holds one matches this. */
  readonly hint?: RegExp;
  readonly detect: Detector;
}
type Finding = Span & { readonly type: string };

/** Of two findings that cover the same text, the one listed first names it. */
function builtInKinds(time: number): (Kind & { type: PiiType })[] {
  const detectBirthDates = birthDateFinder(new Date(time).getUTCFullYear());
  return [
    { type: "secret", replacement: "[SECRET_REDACTED]", hint: /[^]{8}/, detect: findSecrets },
    { type: "email", replacement: "[EMAIL_REDACTED]", hint: /@|%40/, detect: findEmails },
    { type: "credit_card", replacement: "[CC_REDACTED]", detect: findCards },
    { type: "ssn", replacement: "[SSN_REDACTED]", hint: /\d\d\D?\d{4}/, detect: findSsns },
    { type: "ip_address", replacement: "[IP_REDACTED]", hint: /\d\.\d+\.\d|:[\da-f]{0,4}:/i, detect: findIpAddresses },
    {
      type: "date_of_birth",
      replacement: "[DOB_REDACTED]",
      hint: /\d[-/.]\d\d?[-/.]\d|[ -]\d{4}/,
      detect: detectBirthDates,
    },
    { type: "phone_number", replacement: "[PHONE_REDACTED]", hint: /\d(?:\D{0,2}\d){6}/, detect: findPhoneNumbers },
  ];
}

/** A finder for one payload. It tells `report` of each finding, after overlapping ones are joined. */
function finderOf(options: PiiDetectionOptions, time: number, report?: (type: string, value: string) => void): Finder {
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
    mayMatch: (text) => !needsDigitOrAt || /[\d@\uff10-\uff19]/.test(text),
    find(text, { name }) {
      const found: Finding[] = [];
      for (const { type, replacement, hint, detect } of kinds) {
        if (hint && !hint.test(text)) continue;
        for (const { start, end } of detect(text, name)) found.push({ start, end, replacement, type });
      }
      const findings = mergeSpans(found);
      for (const { type, start, end } of findings) report?.(type, text.slice(start, end));
      return findings;
    },
  };
}

export function piiDetection(options: PiiDetectionOptions): HookHandler {
  for (const { pattern } of options.custom_patterns) compileCustomPattern(pattern);

  function judge(side: "input" | "result", payload: JsonObject, time: number): Verdict {
    const types = new Set<string>();
    const values = new Set<string>();
    const finder = finderOf(options, time, (type, value) => {
      types.add(type);
      values.add(value);
    });
    const redacted = (side === "input" ? rewriteInput : rewriteResult)(payload, replacing(finder));
    if (values.size === 0) return { action: "allow" };

    const sensitive = [...values];
    const found = [...types].join(", ");
    if (options.mode === "block") {
      const reason = `The ${side === "input" ? "input" : "output"} holds personal or secret data (${found})`;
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
  const findings = scanText(text, finderOf(options, time)) as Finding[];
  const values = findings.map(({ start, end }) => text.slice(start, end));
  return {
    redacted: scrubValues(applySpans(text, findings), values),
    findings: findings.map(({ type, start, end }) => ({ type, start, end })),
  };
}
