import type { Span } from "./spans";

/** How many times a text may have been escaped or encoded inside another. */
export const MAX_LAYERS = 16;

export class EscapeDepthError extends Error {
  constructor() {
    super(`Text is escaped or encoded more than the limit of ${MAX_LAYERS} times over`);
  }
}

export const JSON_ESCAPE = /\\(?:u[\da-fA-F]{4}|["\\/bfnrt])/g;
const CONTROLS: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

export function readJsonEscape(escape: string): string {
  const kind = escape.charAt(1);
  return kind === "u" ? String.fromCharCode(parseInt(escape.slice(2), 16)) : (CONTROLS[kind] ?? kind);
}

/** Undoes one layer of JSON's escapes, and leaves any other backslash alone. */
export function unescapeText(raw: string): string {
  return raw.includes("\\") ? raw.replace(JSON_ESCAPE, readJsonEscape) : raw;
}

/**
 * Runs `find` on `plain`, the unescaped form of `raw`, and gives its merged spans as they apply to `raw`.
 * What lies outside them keeps its own escapes.
 */
export function findUnescaped(raw: string, plain: string, layer: number, find: (layer: number) => Span[]): Span[] {
  if (layer >= MAX_LAYERS) throw new EscapeDepthError();
  const spans = find(layer + 1);
  if (spans.length === 0) return spans;

  const escapes = raw.length === plain.length ? undefined : raw.matchAll(JSON_ESCAPE);
  let next = escapes?.next().value;
  let shift = 0;
  const toRaw = (offset: number) => {
    for (; next && next.index - shift < offset; next = escapes?.next().value) shift += next[0].length - 1;
    return offset + shift;
  };
  return spans.map((span) => ({
    ...span,
    start: toRaw(span.start),
    end: toRaw(span.end),
    replacement: JSON.stringify(span.replacement).slice(1, -1),
  }));
}
