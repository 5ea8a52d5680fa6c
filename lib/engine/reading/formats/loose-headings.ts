import type { Marker } from "@/lib/engine/reading/labels/marker";
import { looksLikeValue } from "@/lib/engine/reading/labels/shapes";
import type { Source } from "@/lib/engine/reading/node";
import type { ValueIndex } from "@/lib/engine/reading/value-index";
import { endOfLine } from "./extent";

const NO_HEADINGS =
  /[={}]|: |[.!?:;,(]$|^\s*(?:#|\/\/|[-*] |--?\w)|\b(?:select|import|the|an?|and|in|on|is|are|for|to|with|your|our|by|about)\b/i;
const WORD = /[^\s,;|:^~¦\t]+/g;
const MAX_LINES = 40;

/**
 * Notes each label that stands in a line of headings above data that no reader could cut into cells, such as a
 * table copied from a PDF, with single spaces or with each cell on a line of its own.
 */
export function noteLooseHeadings(
  { text }: Source,
  lines: readonly number[],
  values: ValueIndex,
  marker: Marker,
): void {
  for (const start of lines) {
    const end = endOfLine(text, start);
    const line = text.slice(start, end).trim();
    const words = line.length > 1000 || NO_HEADINGS.test(line) ? [] : (line.match(WORD) ?? []);
    if (words.some((word) => looksLikeValue(word) || /\d\p{Ll}/u.test(word))) continue;
    // Names that open the text and are all written alike head whatever is below them.
    const headsWords =
      start === 0 && words.length > 2 && new Set(words.map((word) => /^\p{Lu}/u.test(word))).size === 1;

    for (const label of labelsAmong(words, marker)) {
      if (marker.unlocated.has(label)) continue;
      const isAlone = marker.labelOf(line) === label;
      let [rows, isLocated] = [0, values.within(start, end).length > 0];
      for (let at = end + 1, count = 0; at < text.length && count < (isAlone ? MAX_LINES : 4) && !isLocated; count++) {
        const below = text.slice(at, endOfLine(text.slice(at, at + 1000), 0) + at);
        const cells = below.match(WORD) ?? [];
        const found = values.within(at, at + below.length);
        isLocated = found.some((value) => value.label === label);
        if (isAlone ? cells.length > 5 || /[.:;{}=]\s*$|: /.test(below) : /[.;{}]\s*$|[={]/.test(below)) break;
        const isRow = isAlone || (cells.length >= Math.max(2, words.length - 3) && !/^\W*\w+:/.test(below));
        if (isRow && found.length === 0 && cells.some(looksLikeValue)) rows++;
        else if (headsWords && cells.length >= words.length && cells.length < 2 * words.length) rows += 0.5;
        at += below.length + 1;
      }
      // A title of a word or two stands above a number too often to go by one line.
      if (!isLocated && rows >= (words.length > 2 || isAlone ? 1 : 2)) marker.unlocated.add(label);
    }
  }
}

export function labelsAmong(words: readonly string[], marker: Marker): Set<string> {
  const labels = new Set<string>();
  for (let start = 0; start < words.length; start++) {
    for (let length = 1; length <= 4 && start + length <= words.length; length++) {
      const phrase = words.slice(start, start + length).join(" ");
      const label = marker.vocabulary.mayBeIn(phrase) && marker.labelOf(phrase);
      if (label) labels.add(label);
    }
  }
  return labels;
}
