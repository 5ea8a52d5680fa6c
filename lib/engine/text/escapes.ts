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
