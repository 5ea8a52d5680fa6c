import { findInText } from "@/lib/engine/reading";
import { readLiterals } from "@/lib/engine/reading/formats/literals";
import { holdsValue, isTypeName } from "@/lib/engine/reading/labels/shapes";
import type { Node } from "@/lib/engine/reading/node";

const IDENTIFIER = /[\w$€£][\w,./-]*/g;
/** Inside a value, these members only classify it. `USD` or `active` elsewhere is no copy, nor is a word of code. */
const DESCRIPTOR = /(?:^|_)(?:type|kind|status|currency|unit|period|frequency|country)$/i;

/** What a value is made of, given as it is written, since each part may have been copied elsewhere. */
export function partsOf(written: string): string[] {
  if (/^-?[\d.]+$/.test(written)) return [written, String(Number(written))];
  if (isTypeName(written)) return [];
  if (/^[\w-]*$/.test(written)) return [written];
  const parts: string[] = [];
  const { roots, hasProse } = readLiterals({ text: written, values: [] });
  const addLeaves = (node: Node) => {
    const { items, form, name, text } = node;
    if (items) items.forEach(addLeaves);
    else if (
      form !== "bare" &&
      (/\d/.test(text) ||
        !(DESCRIPTOR.test(name) || ((hasProse || (name !== "" && !holdsValue(node))) && /^[a-z]*$/.test(text))))
    )
      parts.push(text);
  };
  roots.forEach(addLeaves);
  if (!hasProse) return parts;

  parts.push(written);
  // As it reads without its tags and encodings, too.
  const collect = (text: string) => {
    parts.push(text.replace(/^["']/, ""));
    for (const word of text.match(IDENTIFIER) ?? []) {
      if (word.replace(/\D/g, "").length >= 5) parts.push(word.replace(/[,./-]$/, ""));
    }
    return [];
  };
  if (!/[%&\\]/.test(written) || roots.length > 0) collect(written);
  else findInText(written, { mayMatch: () => true, find: ({ text }) => collect(text) });
  return parts;
}
