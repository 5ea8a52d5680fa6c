export interface Range {
  readonly start: number;
  readonly end: number;
}

/** A part of a text, and what is to stand in its place. */
export interface Span extends Range {
  readonly replacement: string;
  /** The replacement is the part itself, encoded anew with something in it replaced. */
  readonly isRewrite?: boolean;
}

/** Sorts spans and joins those that overlap. The one that starts first, or else is longest, gives its replacement. */
export function mergeSpans<Found extends Span>(spans: Found[]): Found[] {
  if (spans.length < 2) return spans;
  const merged: Found[] = [];
  for (const span of spans.sort((a, b) => a.start - b.start || b.end - a.end)) {
    const last = merged.at(-1);
    if (!last || span.start >= last.end) merged.push(span);
    // A rewrite would bring back what the other span is to take away.
    else if (last.isRewrite)
      merged[merged.length - 1] = { ...span, start: last.start, end: Math.max(last.end, span.end) };
    else if (span.end > last.end) merged[merged.length - 1] = { ...last, end: span.end };
  }
  return merged;
}

/** `spans` must be merged. */
export function applySpans(text: string, spans: readonly Span[]): string {
  if (spans.length === 0) return text;
  const parts: string[] = [];
  let copied = 0;
  for (const { start, end, replacement } of spans) {
    parts.push(text.slice(copied, start), replacement);
    copied = end;
  }
  parts.push(text.slice(copied));
  return parts.join("");
}

/** Adds spans that were found in a slice starting at `offset`. */
export function addSpans(spans: Span[], found: readonly Span[], offset: number): void {
  for (const span of found) spans.push({ ...span, start: span.start + offset, end: span.end + offset });
}
