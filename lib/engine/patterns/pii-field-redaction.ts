import type { PiiFieldRedactionOptions } from "@/lib/contracts/hooks/patterns/pii-field-redaction";
import { normalizeFieldName } from "@/lib/contracts/hooks/patterns/shared";
import { replaceInResult, type Finder } from "@/lib/engine/reading";
import { scrubCopies } from "@/lib/engine/scrub";
import { Masks } from "@/lib/engine/tokens/masks";
import { isToken, prefixOf } from "@/lib/engine/tokens/shape";
import type { HookHandler, Runners, Verdict } from "@/lib/engine";
import { FieldNames } from "./fields/field-names";
import { partsOf } from "./fields/value-parts";

export function piiFieldRedaction(options: PiiFieldRedactionOptions, _hook?: unknown, runners?: Runners): HookHandler {
  const { fields, placeholder } = options;
  const tokenizes = options.mode === "tokenize";
  const done = `${tokenizes ? "Tokenized" : "Redacted"} listed fields`;
  const names = new FieldNames(fields);
  const each = fields.map((field) => ({ field, names: new FieldNames([field]) }));
  /** The name as the admin listed it. The payload's own spelling may hold data. */
  const listed = (label: string) =>
    fields.find((field) => normalizeFieldName(field) === normalizeFieldName(label)) ??
    each.find((one) => one.names.has(label))?.field ??
    "field";

  return {
    post(call, result) {
      const masks = new Masks(options, runners?.tokenKey, call, result);
      const prefixes = new Map<string, string>();
      /** With the prefix of its field's tokens. */
      const found = new Map<string, string>();
      const unlocated = new Set<string>();
      const finder: Finder = {
        vocabulary: names,
        mayMatch: (text) => names.mayBeIn(text),
        replaceValue(label, value) {
          if (isToken(value) || (value === placeholder && !tokenizes)) return undefined;
          let prefix = tokenizes ? prefixes.get(label) : "";
          if (prefix === undefined) prefixes.set(label, (prefix = prefixOf(listed(label))));
          for (const part of partsOf(value)) {
            if (part !== placeholder && !found.has(part) && !names.has(part)) found.set(part, prefix);
          }
          return masks.forValue(prefix, value, placeholder);
        },
        unlocated: (label) => unlocated.add(listed(label)),
      };
      const redacted = replaceInResult(result, masks.faithful(finder), call.input);
      if (redacted === result && unlocated.size === 0) return { action: "allow" };

      const sensitive = [...found.keys()];
      const allow = (reason: string): Verdict => {
        const copies = masks.forCopies((value) => found.get(value) ?? prefixOf(""), placeholder);
        return {
          action: "allow",
          result: scrubCopies(redacted, sensitive, copies),
          sensitive,
          reason,
          given: masks.given,
        };
      };
      if (unlocated.size === 0) return allow(done);

      const detail = { unlocated: [...unlocated] };
      const lost = `The output has data under ${detail.unlocated.map((name) => `"${name}"`).join(", ")}, but the values could not be located`;
      if (options.unlocated === "deny") return { action: "deny", reason: lost, sensitive, detail };
      return { ...allow(`${redacted === result ? "" : `${done}. `}${lost}, and were not redacted`), detail };
    },
  };
}
