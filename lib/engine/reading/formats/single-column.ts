import type { Marker } from "@/lib/engine/reading/labels/marker";
import { looksLikeValue } from "@/lib/engine/reading/labels/shapes";
import { scalarAt, type Source } from "@/lib/engine/reading/node";
import { endOfLine, lineAt, skipSpace } from "./extent";
import { FOOTER, isRuler, spacedCells } from "./table-rows";

/**
 * A table of one column has no delimiter to show where it ends, so it goes on while its lines look like values. Words
 * count too below a rule, or if a plain heading opens the text.
 */
export function readColumn(source: Source, headingEnd: number, label: string, marker: Marker): number {
  const { text } = source;
  const first = lineAt(text, headingEnd + 1).trim();
  const opens = headingEnd < 200 && /^"?[\p{L}\d_ ]+"?\r?$/u.test(text.slice(0, headingEnd));
  const hasNumbers = () =>
    text
      .slice(headingEnd, headingEnd + 1000)
      .split("\n")
      .some(looksLikeValue);
  let takesWords = opens && !/[.:]$/.test(first) && !hasNumbers();
  let [end, gap] = [headingEnd, 0];
  for (let start = end + 1; start < text.length && gap <= 1; start = endOfLine(text, start) + 1) {
    const line = lineAt(text, start);
    const words = line.trim();
    if (words === "" || isRuler(line)) {
      takesWords ||= words !== "" && end === headingEnd && line.length <= 60;
      gap = words === "" ? gap + 1 : gap;
      continue;
    }
    const isShort = (words.split(" ", 7).length < 7 || !/\p{L}/u.test(words)) && !/.: |^#/.test(words);
    const isValue =
      isShort && (looksLikeValue(words) || (gap === 0 && (takesWords || /^[^a-z]*\d[^a-z]*$|^null$/i.test(words))));
    if (!isValue || FOOTER.test(words)) break;
    const [from, lead] = [skipSpace(text, start), /^(?:[-*:] )?(?:"(?=.*"$))?/.exec(words)?.[0] ?? ""];
    marker.markCell(scalarAt(source, from + lead.length, from + words.length - Number(lead.endsWith('"'))), label);
    [end, gap] = [start + line.length, 0];
  }
  return end;
}

/** A column that has its name below it, as a data frame prints one. */
export function readSeries(source: Source, marker: Marker): void {
  const { text } = source;
  for (const { 1: name = "", index } of text.matchAll(/^Name: ([^,\n]{1,100}), .{0,40}dtype/gm)) {
    const label = marker.labelOf(name);
    for (let end = index - 1; label && end > 0;) {
      const start = text.lastIndexOf("\n", end - 1) + 1;
      const [, value, more] = spacedCells(source, start);
      if (value && !text.startsWith("Name: ", start)) marker.markCell(more ?? value, label);
      else if (!/^\s*\.{2,3}\s*$/.test(lineAt(text, start))) break;
      end = start - 1;
    }
  }
}
