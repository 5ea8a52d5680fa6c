import type { JsonObject } from "@/lib/contracts/json";
import type { PiiDetectionOptions, PiiTrial } from "@/lib/contracts/hooks/patterns/pii-detection";
import { findInText, replaceInInput, replaceInResult, type Finder } from "@/lib/engine/reading";
import { scrubValues } from "@/lib/engine/scrub";
import { applySpans } from "@/lib/engine/text/spans";
import { Masks } from "@/lib/engine/tokens/masks";
import { mayHoldToken, outsideTokens } from "@/lib/engine/tokens/shape";
import type { Call, HookHandler, Runners, Verdict } from "@/lib/engine";
import { compileCustomPattern } from "./pii/custom-pattern";
import { compileTypes, piiFinder, type Finding, type Replace } from "./pii/finder";
import { COPY_PLACEHOLDER, tokenPrefixOf } from "./pii/placeholders";

export function piiDetection(options: PiiDetectionOptions, _hook?: unknown, runners?: Runners): HookHandler {
  for (const { pattern } of options.custom_patterns) compileCustomPattern(pattern);
  compileTypes(options);

  function judge(side: "input" | "result", payload: JsonObject, call: Call): Verdict {
    const search = new Search(options, call.time, new Masks(options, runners?.tokenKey, call, payload));
    const masked =
      side === "input" ? replaceInInput(payload, search.finder) : replaceInResult(payload, search.finder, call.input);
    if (search.found.size === 0) return { action: "allow" };

    const sensitive = [...search.found.keys()];
    const types = new Set(search.found.values());
    const found = [...types].join(", ");
    if (options.mode === "block") {
      const own = options.custom_patterns.find(({ name, message }) => message && types.has(name))?.message;
      const reason = own ?? `The ${side === "input" ? "input" : "output"} holds personal or secret data (${found})`;
      return { action: "deny", reason, sensitive };
    }
    const whole = search.withoutCopies(masked, sensitive);
    const reason = `${options.mode === "tokenize" ? "Tokenized" : "Redacted"} ${found}`;
    const given = side === "result" ? search.masks.given : undefined;
    return { action: "allow", [side]: whole, reason, sensitive, given };
  }

  return {
    pre: (call) => judge("input", call.input, call),
    post: (call, result) => judge("result", result, call),
  };
}

/** One search of one payload. */
class Search {
  /** The type of each value that was found. */
  readonly found = new Map<string, string>();
  readonly finder: Finder;

  constructor(
    options: PiiDetectionOptions,
    time: number,
    readonly masks: Masks,
  ) {
    const replace: Replace = (type, value, placeholder, sensitive) => {
      if (!this.found.has(sensitive)) this.found.set(sensitive, type);
      return masks.forValue(tokenPrefixOf(type), value, placeholder);
    };
    const replacing = piiFinder(options, time, replace);
    let looking: Finder | undefined;
    this.finder = masks.faithful({
      ...replacing,
      find(passage) {
        const { text } = passage;
        if (!mayHoldToken(text)) return replacing.find?.(passage) ?? [];
        const findings = (looking ??= piiFinder(options, time)).find?.(passage) as Finding[];
        return outsideTokens(text, findings).map((found) => {
          const value = text.slice(found.start, found.end);
          return { ...found, replacement: replace(found.type, value, found.replacement, found.onlyAs ?? value) };
        });
      },
    });
  }

  /** A number that only its label gave away may stand elsewhere without one. */
  withoutCopies<Payload extends JsonObject | string>(masked: Payload, sensitive: readonly string[]) {
    const prefixOf = (value: string) => tokenPrefixOf(this.found.get(value) ?? "");
    return scrubValues(masked, sensitive, this.masks.forCopies(prefixOf, COPY_PLACEHOLDER));
  }
}

const NOBODY = { user: { id: "" }, rehearsal: true };

/** For the form's try-it box: what these options find in a text, and what they would leave of it. */
export function tryPiiDetection(text: string, options: PiiDetectionOptions, time: number): PiiTrial {
  const search = new Search(options, time, new Masks(options, undefined, NOBODY, text));
  const findings = findInText(text, search.finder) as Finding[];
  return {
    redacted: search.withoutCopies(applySpans(text, findings), [...search.found.keys()]),
    findings: findings.map(({ type, start, end }) => ({ type, start, end })),
  };
}
