// A diff or a numbered listing starts each line of a long value with a mark. The marks are no part of the value.
import type { Range, Span } from "@/lib/engine/text/spans";

/** How a value of several lines was written in such a view. */
export interface Listed {
  /** With the marks. */
  readonly text: string;
  /** Its first line up to its token, from the line break on. */
  readonly after: string;
  /** How long each of the quotes is that were put around its token. */
  readonly quote: number;
}

const MARK = /^[-+ \d\t→:|]*$/;
const LOOK_BACK = 400;

/** Whether `written` is `value` with marks at the start of its lines. */
export function hasMargins(written: string, value: string): boolean {
  if (written === value || !value.includes("\n")) return false;
  const [lines, own] = [written.split("\n"), value.split("\n")];
  const isMarked = (line: string, index: number) => {
    const rest = own[index] as string;
    return line.endsWith(rest) && MARK.test(line.slice(0, line.length - rest.length));
  };
  return lines.length === own.length && lines.every(isMarked);
}

export function lineBefore(text: string, start: number): string {
  const before = text.slice(Math.max(0, start - LOOK_BACK), start);
  return before.slice(Math.max(0, before.lastIndexOf("\n"), before.lastIndexOf("\\n")));
}

/** The marks come back only if the token's own line still has its mark, as when the whole view is saved. */
export function asListed(text: string, { start, end }: Range, listed: Listed | undefined): Span | undefined {
  if (!listed || !text.endsWith(listed.after, start)) return undefined;
  const quote = text.slice(start - listed.quote, start);
  if (!text.startsWith(quote, end)) return undefined;
  return { start: start - quote.length, end: end + quote.length, replacement: listed.text };
}
