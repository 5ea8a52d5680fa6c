import type { JsonObject } from "@/lib/contracts/json";
import type { PiiDetectionOptions, PiiTrial } from "@/lib/contracts/hooks/patterns/pii-detection";
import { findInText, replaceInInput, replaceInResult } from "@/lib/engine/reading";
import { scrubValues } from "@/lib/engine/scrub";
import { applySpans } from "@/lib/engine/text/spans";
import type { HookHandler, Verdict } from "@/lib/engine";
import { compileCustomPattern } from "./pii/custom-pattern";
import { compileTypes, piiFinder, type Finding } from "./pii/finder";

export function piiDetection(options: PiiDetectionOptions): HookHandler {
  for (const { pattern } of options.custom_patterns) compileCustomPattern(pattern);
  compileTypes(options);

  function judge(side: "input" | "result", payload: JsonObject, time: number): Verdict {
    const types = new Set<string>();
    const values = new Set<string>();
    const finder = piiFinder(options, time, (type, _value, placeholder, sensitive) => {
      types.add(type);
      values.add(sensitive);
      return placeholder;
    });
    const redacted = (side === "input" ? replaceInInput : replaceInResult)(payload, finder);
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
  const findings = findInText(text, piiFinder(options, time)) as Finding[];
  const values = findings.map(({ start, end, onlyAs }) => onlyAs ?? text.slice(start, end));
  return {
    redacted: scrubValues(applySpans(text, findings), values),
    findings: findings.map(({ type, start, end }) => ({ type, start, end })),
  };
}
