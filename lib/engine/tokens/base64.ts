import { readBase64 } from "@/lib/engine/reading/decoding/base64";
import { unescapeText } from "@/lib/engine/text/escapes";
import type { Span } from "@/lib/engine/text/spans";
import { escapedForJson } from "./spelling";

/** Given the text in base64, and what the reading has made of it. Gives what is to stand there. */
type Redo = (before: string, after: string) => string;

/** The reading replaces base64 as a whole, and shows no finder the whole text inside. This gives that text a turn. */
export function redoBase64(text: string, spans: Span[], redo: Redo): Span[] {
  return spans.map((span) => {
    const replacement = span.isRewrite && redone(text.slice(span.start, span.end), span.replacement, redo);
    return replacement ? { ...span, replacement } : span;
  });
}

function redone(written: string, replacement: string, redo: Redo): string | undefined {
  // Its line breaks are escaped where it stands in JSON.
  if (replacement.includes("\\")) {
    const plain = unescapeText(replacement);
    const inner = plain === replacement ? undefined : redone(unescapeText(written), plain, redo);
    return inner && escapedForJson(inner);
  }
  const [before, after] = [written, replacement].map((base64) => readBase64(base64, true));
  if (!before || !after || before.encode(after.text) !== replacement) return undefined;
  return before.encode(redo(before.text, after.text));
}
