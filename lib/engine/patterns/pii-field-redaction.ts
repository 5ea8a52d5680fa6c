import { isJsonObject, stringifyJson } from "@/lib/contracts/json";
import type { PiiFieldRedactionOptions } from "@/lib/contracts/hooks/patterns/pii-field-redaction";
import { leavesOf } from "@/lib/engine/compare";
import { scrubCopies, scrubValues } from "@/lib/engine/scrub";
import { unescapeText } from "@/lib/engine/text/escapes";
import { forEachPiece } from "@/lib/engine/text/pieces";
import { applySpans } from "@/lib/engine/text/spans";
import { rewriteResult } from "@/lib/engine/text/walk";
import type { HookHandler } from "@/lib/engine";
import { FieldFinder } from "./fields/field-finder";
import { FieldNames } from "./fields/field-names";
import { addValuesNamedElsewhere } from "./fields/named-elsewhere";

export function piiFieldRedaction({ fields, placeholder }: PiiFieldRedactionOptions): HookHandler {
  const names = new FieldNames(fields);
  const finder = new FieldFinder(names, placeholder);

  return {
    post(_call, result) {
      const found: string[] = [];
      let hasNameAsData = false;
      const redacted = rewriteResult(result, {
        text(text, { isKey }) {
          if (!names.mayBeIn(text)) return text;
          hasNameAsData ||= !isKey && (names.has(text) || names.isQuotedIn(text));
          return applySpans(
            text,
            finder.find(text, (value) => addParts(value, found)),
          );
        },
        member(key, value) {
          if (!names.has(key)) return undefined;
          if (isJsonObject(value)) addParts(stringifyJson(value), found);
          else leavesOf(value, found);
          return placeholder;
        },
      });
      // These still stand where they were found, so every occurrence must go.
      const inPlace: string[] = [];
      if (hasNameAsData) addValuesNamedElsewhere(redacted, names, inPlace);

      const sensitive = [...new Set(found.concat(inPlace))].filter((value) => value !== placeholder);
      const scrubbed = scrubCopies(scrubValues(redacted, inPlace, placeholder), sensitive, placeholder);
      if (scrubbed === result) return { action: "allow" };
      return { action: "allow", result: scrubbed, sensitive, reason: "Redacted listed fields" };
    },
  };
}

const IDENTIFIER = /[\w$€£][\w,./-]*/g;
const QUOTED = /'([^'\n]+)'/g;
/** Inside a value, these members only classify it. `USD` or `active` elsewhere is no copy. */
const DESCRIPTOR = /(?:^|_)(?:type|kind|status|currency|unit|period|frequency|country)$/i;

/** Adds what a value is made of, given as it is written, since each part may have been copied elsewhere. */
function addParts(written: string, values: string[]): void {
  if (/^-?[\d.]+$/.test(written)) {
    values.push(written, String(Number(written)));
    return;
  }
  let key = "";
  forEachPiece(written, (kind, start, end) => {
    const part = written.slice(start, end);
    if (kind === "key") key = part;
    if (kind === "string" && DESCRIPTOR.test(key) && !/\d/.test(part)) return;
    if (kind === "string" || kind === "number") values.push(unescapeText(part));
    if (kind !== "prose") return;
    values.push(unescapeText(part).replace(/^["']/, ""));
    for (const { 1: quoted = "", index } of part.matchAll(QUOTED)) {
      if (part[index + quoted.length + 2] !== ":") values.push(quoted);
    }
    for (const word of part.match(IDENTIFIER) ?? []) {
      if (word.replace(/\D/g, "").length >= 5) values.push(word.replace(/[,./-]$/, ""));
    }
  });
}
