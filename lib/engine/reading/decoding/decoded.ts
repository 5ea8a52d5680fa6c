import type { Range } from "@/lib/engine/text/spans";

/** A text in its plain form, with the way back to how it was written. */
export interface Decoded {
  readonly text: string;
  toSource(range: Range): Range;
  fromSource(range: Range): Range;
}

/** Gives what a match stands for, or the match itself to leave it. Must give the same each time that it is asked. */
export type Decode = (match: string, offset: number) => string;

/** The places at which two texts differ, as parallel lists of where each starts and ends in one of them. */
interface Edits {
  readonly starts: number[];
  readonly ends: number[];
}

/** Decodes each match of a global expression that has no groups. Undefined if that changes nothing. */
export function decodeMatches(source: string, encoded: RegExp, decode: Decode): Decoded | undefined {
  const text = source.replace(encoded, decode);
  if (text === source) return undefined;

  // Most texts hold nothing to replace, and never need the map.
  let map: { written: Edits; plain: Edits } | undefined;
  const mapOf = () => (map ??= editsOf(source, encoded, decode));
  return {
    text,
    toSource: (range) => carry(range, mapOf().plain, mapOf().written),
    fromSource: (range) => carry(range, mapOf().written, mapOf().plain),
  };
}

/** One decoding after another. */
export function followedBy(first: Decoded | undefined, second: Decoded | undefined): Decoded | undefined {
  if (!first || !second) return first ?? second;
  return {
    text: second.text,
    toSource: (range) => first.toSource(second.toSource(range)),
    fromSource: (range) => second.fromSource(first.fromSource(range)),
  };
}

function editsOf(source: string, encoded: RegExp, decode: Decode): { written: Edits; plain: Edits } {
  const written: Edits = { starts: [], ends: [] };
  const plain: Edits = { starts: [], ends: [] };
  let shift = 0;
  for (const { 0: match, index } of source.matchAll(encoded)) {
    const decoded = decode(match, index);
    if (decoded === match) continue;
    written.starts.push(index);
    written.ends.push(index + match.length);
    plain.starts.push(index + shift);
    plain.ends.push(index + shift + decoded.length);
    shift += decoded.length - match.length;
  }
  return { written, plain };
}

/** A range takes in every edit that it cuts, and none that only touches it. */
function carry({ start, end }: Range, from: Edits, to: Edits): Range {
  const first = lastAtOrBefore(from.starts, start);
  const last = lastAtOrBefore(from.starts, end - 1);
  const pastFirst = start - (from.ends[first] ?? 0);
  const carried = pastFirst < 0 ? (to.starts[first] ?? 0) : (to.ends[first] ?? 0) + pastFirst;
  return { start: carried, end: Math.max(carried, (to.ends[last] ?? 0) + Math.max(0, end - (from.ends[last] ?? 0))) };
}

/** The index in an ascending list, or -1. */
export function lastAtOrBefore(ascending: readonly number[], limit: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ascending[middle] as number) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
