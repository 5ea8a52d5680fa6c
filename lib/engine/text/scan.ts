import type { Json } from "@/lib/contracts/json";
import { findUnescaped, unescapeText } from "./escapes";
import { forEachPiece } from "./pieces";
import { addSpans, applySpans, mergeSpans, type Span } from "./spans";
import { AS_KEY, type Place, type Rewriter } from "./walk";

/** Looks for values by their own shape. */
export interface Finder {
  /** A quick look at text with no `\u` escape, which may be JSON. False promises that `find` has nothing in it. */
  mayMatch(text: string, place: Place): boolean;
  /** Given plain text, free of JSON and its escapes. Spans may overlap. */
  find(text: string, place: Place): Span[];
}

/** What `finder` finds in a text and in all JSON inside it. Replacing the spans leaves that JSON valid. */
export function scanText(text: string, finder: Finder, place: Place = {}, layer = 0): Span[] {
  if (!text.includes("\\u") && !finder.mayMatch(text, place)) return [];
  const spans: Span[] = [];
  let valuePlace = place;

  forEachPiece(text, (kind, start, end) => {
    const raw = text.slice(start, end);
    if (kind === "number") {
      const [found] = finder.find(raw, valuePlace);
      if (found) spans.push({ ...found, start, end, replacement: JSON.stringify(found.replacement) });
      return;
    }
    const plain = unescapeText(raw);
    const here = kind === "key" ? AS_KEY : kind === "string" ? valuePlace : place;
    if (kind === "key") valuePlace = { name: plain };
    // Prose is read both ways, since its backslashes may be escapes or part of a Windows path.
    if (kind === "prose") addSpans(spans, finder.find(raw, here), start);
    if (kind === "prose" && plain === raw) return;
    addSpans(
      spans,
      findUnescaped(raw, plain, layer, (next) => scanText(plain, finder, here, next)),
      start,
    );
  });
  return mergeSpans(spans);
}

/** Replaces what `finder` finds. A number in which it finds anything becomes the replacement. */
export function replacing(finder: Finder): Rewriter {
  return {
    text: (text, place) => applySpans(text, scanText(text, finder, place)),
    number(value, place): Json {
      const digits = String(value);
      return (finder.mayMatch(digits, place) ? finder.find(digits, place)[0]?.replacement : undefined) ?? value;
    },
  };
}
