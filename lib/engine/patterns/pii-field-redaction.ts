import type { PiiFieldRedactionOptions } from "@/lib/contracts/hooks/patterns/pii-field-redaction";
import { normalizeFieldName } from "@/lib/contracts/hooks/patterns/shared";
import { replaceInResult, type Finder } from "@/lib/engine/reading";
import { scrubCopies } from "@/lib/engine/scrub";
import type { HookHandler } from "@/lib/engine";
import { FieldNames } from "./fields/field-names";
import { partsOf } from "./fields/value-parts";

export function piiFieldRedaction(options: PiiFieldRedactionOptions): HookHandler {
  const { fields, placeholder } = options;
  const names = new FieldNames(fields);
  const each = fields.map((field) => ({ field, names: new FieldNames([field]) }));
  /** The name as the admin listed it. The payload's own spelling may hold data. */
  const listed = (label: string) =>
    fields.find((field) => normalizeFieldName(field) === normalizeFieldName(label)) ??
    each.find((one) => one.names.has(label))?.field ??
    "field";

  return {
    post({ input }, result) {
      const found = new Set<string>();
      const unlocated = new Set<string>();
      const finder: Finder = {
        vocabulary: names,
        mayMatch: (text) => names.mayBeIn(text),
        replaceValue(_label, value) {
          if (value === placeholder) return undefined;
          for (const part of partsOf(value)) if (part !== placeholder && !names.has(part)) found.add(part);
          return placeholder;
        },
        unlocated: (label) => unlocated.add(listed(label)),
      };
      const redacted = replaceInResult(result, finder, input);
      if (redacted === result && unlocated.size === 0) return { action: "allow" };

      const sensitive = [...found];
      const scrubbed = () => scrubCopies(redacted, sensitive, placeholder);
      if (unlocated.size === 0)
        return { action: "allow", result: scrubbed(), sensitive, reason: "Redacted listed fields" };

      const lost = `The output has data under ${[...unlocated].map((name) => `"${name}"`).join(", ")}, but its values could not be located`;
      if (options.unlocated === "deny") return { action: "deny", reason: lost, sensitive };
      const reason = `${redacted === result ? "" : "Redacted listed fields. "}${lost}, and were not redacted`;
      return { action: "allow", result: scrubbed(), sensitive, reason };
    },
  };
}
