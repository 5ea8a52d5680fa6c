import { isJsonObject, type Json } from "@/lib/contracts/json";
import { replaceInInput, type Finder } from "@/lib/engine/reading";
import { unescapeText } from "@/lib/engine/text/escapes";
import { wholeInput } from "@/lib/engine/also-sent";
import type { Sent } from "./restoration";
import { mayHoldToken, tokensIn } from "./shape";

const NONE: readonly string[] = [];
const WORD_CHARACTER = /[\p{L}\p{N}]/u;
/** Such a placeholder says by itself where it starts and ends. */
const BRACKETED = /^[[<({].*\p{L}.*[\]>)}]$/su;

/** The tokens in a call. Unless `decodes`, only those that are written plainly, which costs next to nothing. */
export function tokensInCall(sent: Sent, decodes: boolean): readonly string[] {
  if (!decodes && !hasText(wholeInput(sent), mayHoldToken)) return NONE;
  const found = new Set<string>();
  forEachText(sent, mayHoldToken, (text) => {
    for (const { token } of tokensIn(withoutBackslashes(text))) found.add(token);
  });
  return [...found];
}

/** Those of `placeholders` that a call holds, plain, escaped or encoded. */
export function placeholdersInCall(sent: Sent, placeholders: Placeholders | undefined): readonly string[] {
  if (!placeholders) return NONE;
  const found = new Set<string>();
  forEachText(sent, placeholders.mayBeIn, (text) => {
    const forms = text.includes("\\") ? [text, withoutBackslashes(text)] : [text];
    for (const each of placeholders.all) {
      if (!found.has(each) && forms.some((form) => standsIn(form, each.trim()))) found.add(each);
    }
  });
  return [...found];
}

export class Placeholders {
  readonly mayBeIn: (text: string) => boolean;

  constructor(readonly all: readonly string[]) {
    // The last run of letters survives every way of escaping the rest.
    const cores = [...new Set(all.map((each) => each.match(/[A-Za-z]{3,}/g)?.at(-1) ?? each.trim().charAt(0)))];
    this.mayBeIn = (text) => cores.some((core) => text.includes(core));
  }
}

/** As in Markdown or a regular expression: `\[EMAIL\_REDACTED\]`. */
const withoutBackslashes = (text: string) => (text.includes("\\") ? unescapeText(text).replaceAll("\\", "") : text);

/** One such as `***` or `hidden` counts only where it is not part of a longer word or run. */
function standsIn(text: string, placeholder: string): boolean {
  if (BRACKETED.test(placeholder)) return text.includes(placeholder);
  const isJoined = (char: string) => char !== "" && (WORD_CHARACTER.test(char) || char === placeholder.charAt(0));
  for (let at = text.indexOf(placeholder); at !== -1; at = text.indexOf(placeholder, at + placeholder.length)) {
    if (!isJoined(text.charAt(at - 1)) && !isJoined(text.charAt(at + placeholder.length))) return true;
  }
  return false;
}

/** Each text as it is written, and as the shared reading decodes it. */
function forEachText(sent: Sent, mayMatch: (text: string) => boolean, visit: (text: string) => void): void {
  const finder: Finder = {
    mayMatch,
    find({ text }) {
      if (mayMatch(text)) visit(text);
      return [];
    },
    across(text, found) {
      if (mayMatch(text)) visit(text);
      return found;
    },
  };
  replaceInInput(wholeInput(sent), finder);
}

function hasText(value: Json, test: (text: string) => boolean): boolean {
  if (typeof value === "string") return test(value);
  if (Array.isArray(value)) return value.some((item) => hasText(item, test));
  if (isJsonObject(value)) for (const key in value) if (test(key) || hasText(value[key] as Json, test)) return true;
  return false;
}
