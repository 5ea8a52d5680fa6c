export interface Range {
  readonly start: number;
  readonly end: number;
}

/** `name` is the key whose value the text is, if any. */
export type Detector = (text: string, name: string | undefined) => Range[];

/** The matches of a global expression that `accept` takes. If it has a first group, that ends the match and is the range. */
export function rangesOf(text: string, regex: RegExp, accept?: (match: string, start: number) => boolean): Range[] {
  const ranges: Range[] = [];
  regex.lastIndex = 0;
  for (let match; (match = regex.exec(text));) {
    const value = match[1] ?? match[0];
    const start = regex.lastIndex - value.length;
    if (!accept || accept(value, start)) ranges.push({ start, end: regex.lastIndex });
  }
  return ranges;
}

/** The words just before a match, or at the start of a text its key, in lower case and split at `_` and capitals. */
export function labelBefore(text: string, start: number, name: string | undefined): string {
  const before = text.slice(Math.max(0, start - 32), start);
  const label = start <= 32 ? `${name?.slice(-40) ?? ""} ${before}` : before;
  return label
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .replaceAll("_", " ")
    .toLowerCase();
}
