import type { Range } from "@/lib/engine/text/spans";

/** The matches of a global expression that `accept` takes. If it has a first group, that ends the match and is the range. */
export function rangesOf(text: string, regex: RegExp, accept?: (match: string, range: Range) => boolean): Range[] {
  const ranges: Range[] = [];
  regex.lastIndex = 0;
  for (let match; (match = regex.exec(text));) {
    const value = match[1] ?? match[0];
    const range = { start: regex.lastIndex - value.length, end: regex.lastIndex };
    if (!accept || accept(value, range)) ranges.push(range);
  }
  return ranges;
}

/** The match of a sticky expression at this offset. */
export function matchAt(regex: RegExp, text: string, offset: number): RegExpExecArray | null {
  regex.lastIndex = offset;
  return regex.exec(text);
}

export const digitsOf = (text: string) => text.replace(/\D/g, "");
