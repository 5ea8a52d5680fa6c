import { isJsonObject, type Json } from "@/lib/contracts/json";
import { wholeInput } from "@/lib/engine/also-sent";
import { replaceInInput, type Finder } from "@/lib/engine/reading";
import type { Sent } from "@/lib/engine/sent";
import { unescapeText } from "@/lib/engine/text/escapes";
import type { Placeholders } from "./placeholders";
import { mayHoldToken, tokensMeantIn } from "./shape";

const NONE: readonly string[] = [];

/** The tokens in a call. Unless `decodes`, it first asks whether any is written plainly, which costs next to nothing. */
export function tokensInCall(sent: Sent, decodes: boolean): readonly string[] {
  if (!decodes && !hasText(wholeInput(sent), mayHoldToken)) return NONE;
  return foundIn(sent, mayHoldToken, tokensMeantIn);
}

/** Those of `placeholders` that a call holds, plain, escaped or encoded. */
export function placeholdersInCall(sent: Sent, placeholders: Placeholders | undefined): readonly string[] {
  return placeholders ? foundIn(sent, placeholders.mayBeIn, (text) => placeholders.in(text)) : NONE;
}

/** Looks in each text as it is written, and as the shared reading decodes it. */
function foundIn(sent: Sent, mayMatch: (text: string) => boolean, find: (text: string) => string[]): readonly string[] {
  let found: Set<string> | undefined;
  const visit = (text: string) => {
    if (!mayMatch(text)) return [];
    // As in Markdown or a regular expression: `\[EMAIL\_REDACTED\]`.
    const forms = text.includes("\\") ? [text, unescapeText(text).replaceAll("\\", "")] : [text];
    for (const each of forms.flatMap(find)) (found ??= new Set()).add(each);
    return [];
  };
  const finder: Finder = { mayMatch, find: ({ text }) => visit(text), across: visit };
  replaceInInput(wholeInput(sent), finder);
  return found ? [...found] : NONE;
}

function hasText(value: Json, test: (text: string) => boolean): boolean {
  if (typeof value === "string") return test(value);
  if (Array.isArray(value)) return value.some((item) => hasText(item, test));
  if (isJsonObject(value)) for (const key in value) if (test(key) || hasText(value[key] as Json, test)) return true;
  return false;
}
