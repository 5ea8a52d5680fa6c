import type { PiiFieldRedactionOptions } from "@/lib/contracts/patterns/pii-field-redaction";
import { leavesOf } from "@/lib/engine/compare";
import { scrubValues } from "@/lib/engine/scrub";
import { unescapeText } from "@/lib/engine/text/escapes";
import { forEachPiece } from "@/lib/engine/text/pieces";
import { applySpans } from "@/lib/engine/text/spans";
import { rewriteResult } from "@/lib/engine/text/walk";
import type { HookHandler } from "@/lib/engine/types";
import { FieldFinder } from "./fields/field-finder";
import { FieldNames } from "./fields/field-names";

export function piiFieldRedaction({ fields, placeholder }: PiiFieldRedactionOptions): HookHandler {
  const names = new FieldNames(fields);
  const finder = new FieldFinder(names, placeholder);

  return {
    post(_call, result) {
      const values = new Set<string>();
      const redacted = rewriteResult(result, {
        text: (text) =>
          applySpans(
            text,
            finder.find(text, (value) => addParts(value, values)),
          ),
        member(key, value) {
          if (!names.has(key)) return undefined;
          for (const leaf of leavesOf(value)) values.add(leaf);
          return placeholder;
        },
      });
      if (redacted === result) return { action: "allow" };

      values.delete(placeholder);
      const sensitive = [...values];
      return {
        action: "allow",
        result: scrubValues(redacted, sensitive, placeholder),
        sensitive,
        reason: "Redacted listed fields",
      };
    },
  };
}

const IDENTIFIER = /[\w$€£][\w,./-]*/g;
const QUOTED = /'([^'\n]+)'/g;

/** Adds what a value is made of, given as it is written, since each part may have been copied elsewhere. */
function addParts(written: string, values: Set<string>): void {
  if (/^-?[\d.]+$/.test(written)) {
    values.add(written).add(String(Number(written)));
    return;
  }
  forEachPiece(written, (kind, start, end) => {
    const part = written.slice(start, end);
    if (kind === "string" || kind === "number") values.add(unescapeText(part));
    if (kind !== "prose") return;
    values.add(unescapeText(part).replace(/^["']/, ""));
    for (const { 1: quoted = "", index } of part.matchAll(QUOTED)) {
      if (part[index + quoted.length + 2] !== ":") values.add(quoted);
    }
    for (const word of part.match(IDENTIFIER) ?? []) {
      if (word.replace(/\D/g, "").length >= 5) values.add(word.replace(/[,./-]$/, ""));
    }
  });
}
