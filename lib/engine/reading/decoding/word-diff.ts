import type { Span } from "@/lib/engine/text/spans";
import { decodeMatches, followedBy } from "./decoded";
import { HUNK_HEADER } from "./display";
import type { EncodedPart } from "./encoded-parts";

const COLOURED = (colour: number) => `\\x1b\\[${colour}m[^\\x1b\\n]{1,2000}\\x1b\\[0?m`;
const CHANGE = `\\[-(?:(?!-\\]|\\[-).){1,2000}-\\]|\\{\\+(?:(?!\\+\\}|\\{\\+).){1,2000}\\+\\}|${COLOURED(31)}|${COLOURED(32)}`;
const CHANGE_OR_HEADER = new RegExp(`${CHANGE}|${HUNK_HEADER}|\\+\\+\\+ `, "g");
// eslint-disable-next-line no-control-regex -- The escape character is what is looked for.
const REPLACEMENT = /-\]\{\+|[^\n]\x1b\[0?m\x1b\[32m(?<!\+\x1b\[0?m\x1b\[32m)[^+]/;

/** A diff that marks changes within its lines is two texts in one: before and after. Undefined for any other text. */
export function sidesOfWordDiff(text: string): EncodedPart[] | undefined {
  if (!text.includes("@@ -") || !REPLACEMENT.test(text)) return undefined;
  const sides = [/^\[-|^.\[31m/, /^\{\+|^.\[32m/].flatMap((own) => {
    const decoded = decodeMatches(text, CHANGE_OR_HEADER, (change) => (own.test(change) ? change : ""));
    const unmarked = decoded && decodeMatches(decoded.text, /\[-|-\]|\{\+|\+\}/g, () => "");
    return followedBy(decoded, unmarked) ?? [];
  });
  if (sides.length === 0) return undefined;
  return sides.map(({ text: side, fromSource, toSource }) => ({
    start: 0,
    end: text.length,
    text: side,
    isAlsoPlain: false,
    fromSource,
    restore: (spans: readonly Span[]) => spans.map((span) => ({ ...span, ...toSource(span) })),
  }));
}
