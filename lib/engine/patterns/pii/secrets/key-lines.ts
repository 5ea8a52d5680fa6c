// The lines of a private key with anything between them: markup, code, a log's fields or the quotes of a JSON list.
import type { Range } from "@/lib/engine/text/spans";
import { matchAt } from "@/lib/engine/patterns/pii/matching";
import { EDGE, FULL_LINE, isEncoded, OPENING } from "./private-keys";
import { looksRandom } from "./values";

const BASE64 = String.raw`(?:[A-Za-z0-9+/]|\\{1,8}/)`;
/** An escape is matched first, so that its letters are not taken for the start of a line. */
const LINE = new RegExp(String.raw`\\{1,8}(?:[nrt]|u[\da-fA-F]{4})|%[\da-fA-F]{2}|(${BASE64}{16,4096}={0,2})`, "g");
const SHORT_LINE = new RegExp(`${BASE64}{1,64}={0,2}`, "y");
const WIDEST_GAP = 400;

/** Each line by itself, so that what stands between them stays whole. */
export function findKeyLines(text: string): Range[] {
  if (!text.includes("PRIVATE KEY")) return [];
  const edges = [...text.matchAll(EDGE)];
  return edges.flatMap(({ 0: header, 1: edge, index }, position) => {
    if (edge === "END") return [];
    const [from, next] = [index + header.length, edges[position + 1]];
    const [body = ""] = text.slice(from, next?.index).split("-----BEGIN", 1);
    const lines = linesOf(body, next?.[1] === "END");
    return lines.map(({ start, end }) => ({ start: from + start, end: from + end }));
  });
}

/** With no footer to vouch for them, the lines must be full ones and open as a key does. */
function linesOf(body: string, isClosed: boolean): Range[] {
  const lines: Range[] = [];
  let opens = false;
  let size = 0;
  LINE.lastIndex = 0;
  for (let match; (match = LINE.exec(body)) && match.index - (lines.at(-1)?.end ?? 0) <= WIDEST_GAP;) {
    const line = match[1] ?? "";
    if (!isEncoded(line) || (!isClosed && line.length < FULL_LINE)) continue;
    const isFirst = size === 0 && OPENING.test(line) && /\d|^MII/.test(line);
    const isLikeLast = opens && line.length === size / lines.length;
    if (!isFirst && !isLikeLast && !looksRandom(line)) continue;
    opens ||= isFirst;
    size += line.length;
    lines.push({ start: match.index, end: LINE.lastIndex });
  }
  return opens || (isClosed && size >= 3 * FULL_LINE) ? lines.concat(lastLine(body, lines)) : [];
}

/** A last line is too short to know by itself, but stands as far from the one before as the others do. */
function lastLine(body: string, lines: readonly Range[]): Range[] {
  const [before, last] = lines.slice(-2);
  if (!before || !last) return [];
  const gap = body.slice(before.end, last.start);
  const start = last.end + gap.length;
  const isSameGap = body.slice(last.end, start).replace(/\d/g, "0") === gap.replace(/\d/g, "0");
  const line = (isSameGap && matchAt(SHORT_LINE, body, start)?.[0]) || "";
  const isOne = line.endsWith("=")
    ? line.length % 4 === 0
    : isEncoded(line) && !/^[a-z]*(?:[A-Z][a-z]{2,})+$/.test(line);
  return isOne ? [{ start, end: start + line.length }] : [];
}
