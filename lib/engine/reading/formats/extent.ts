const OPENERS = "[{(";
const CLOSERS = "]})";

/** The index of the quote that closes the one at `start`, or `limit` when the text is cut short. */
export function closingQuote(text: string, start: number, limit = text.length): number {
  const quote = text[start];
  for (let at = start + 1; at < limit; at++) {
    if (text[at] === "\\") at++;
    else if (text[at] === quote && text[at + 1] === quote) at++;
    else if (text[at] === quote) return at;
  }
  return limit;
}

/**
 * The end of a value in JSON or a language like it: the first comma, line end or closing bracket
 * that is outside its own quotes and brackets. A value that is cut short ends with the text.
 */
export function endOfLiteral(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const char = text.charAt(at);
    if (char === '"' || char === "'") {
      at = closingQuote(text, at);
      if (depth === 0) return Math.min(at + 1, text.length);
    } else if (OPENERS.includes(char)) {
      depth++;
    } else if (CLOSERS.includes(char)) {
      if (depth <= 1) return at + depth;
      depth--;
    } else if (depth === 0 && (char === "\n" || char === "\r" || (char === "," && !isInsideAmount(text, at)))) {
      return trimEnd(text, start, at);
    }
  }
  return text.length;
}

function isInsideAmount(text: string, comma: number): boolean {
  return /^\d,\d{3}(?!\d)/.test(text.slice(comma - 1, comma + 5));
}

export function endOfLine(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end === -1 ? text.length : end;
}

export function trimEnd(text: string, start: number, end: number): number {
  while (end > start && text.charAt(end - 1) <= " ") end--;
  return end;
}

export function skipSpace(text: string, start: number, end = text.length): number {
  while (start < end && text.charAt(start) <= " ") start++;
  return start;
}

export const lineAt = (text: string, start: number) =>
  start < text.length ? text.slice(start, endOfLine(text, start)) : "";
