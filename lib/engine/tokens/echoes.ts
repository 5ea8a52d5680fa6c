import { isJsonObject, parseJson, type Json } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { leavesOf } from "@/lib/engine/compare";
import { findInText, replaceInResult, type Finder } from "@/lib/engine/reading";
import { MultiSearch } from "@/lib/engine/text/multi-search";
import { applySpans, mergeSpans, type Span } from "@/lib/engine/text/spans";
import { outsideTokens } from "./shape";
import { escapedForJson, NUMBER, type Kept } from "./spelling";

/** A shorter value, such as `7`, is an echo only where it is a whole value. */
const MIN_LENGTH = 3;
/** A shorter value is an echo only as a whole word. */
const UNMISTAKABLE_LENGTH = 8;
/** A longer value is known by this much of its start. */
const SEARCHED_LENGTH = 256;
const WORD_CHARACTER = /[\p{LC}\p{N}]/u;

/** In lower case, with every offset unchanged. */
const folded = (text: string) => text.replaceAll("İ", "I").toLowerCase();

/** Finds restored values in what a tool or a hook says, and puts their tokens back. */
export class Echoes {
  /** The tokens that have been put back. */
  readonly heard = new Set<string>();
  readonly #known = new Map<string, { token: string; length: number }>();
  readonly #search: MultiSearch;

  /** With `inParts`, each word of a value counts too, as does what stands before an `@`. */
  constructor(values: ReadonlyMap<string, Kept>, inParts = false) {
    const add = (token: string, spelling: string) => {
      const start = folded(spelling.slice(0, SEARCHED_LENGTH));
      if (start !== "" && !this.#known.has(start)) this.#known.set(start, { token, length: spelling.length });
    };
    for (const [token, { value }] of values) add(token, value.trim());
    for (const [token, kept] of values) {
      for (const spelling of otherSpellingsOf(kept)) add(token, spelling);
      if (inParts) for (const word of kept.value.replace(/@\S+/g, "").match(/\S{4,}/g) ?? []) add(token, word);
    }
    this.#search = new MultiSearch([...this.#known.keys()]);
  }

  /** With `wholeWords`, a value inside a longer one is left, so that a hook can still find the longer one. */
  inResult(result: ToolResult, wholeWords = false): ToolResult {
    return replaceInResult(result, this.#finder(wholeWords));
  }

  inText(text: string): string {
    return applySpans(text, findInText(text, this.#finder(false)));
  }

  #finder(wholeWords: boolean): Finder {
    return {
      mayMatch: () => true,
      find: ({ text, isKey }) => this.#find(text, isKey, wholeWords),
      // A value with quotes or brackets in it is cut up where the text is read as JSON.
      across: (text, found) => withSpanning(found, /["[{]/.test(text) ? this.#find(text, false, wholeWords) : [], text),
    };
  }

  #find(text: string, isKey: boolean, wholeWords: boolean): Span[] {
    const lower = folded(text);
    const spans: Span[] = [];
    this.#search.search(lower, (start, found) => {
      const { token, length } = this.#known.get(lower.slice(start, found)) as { token: string; length: number };
      const end = Math.min(start + length, text.length);
      if (length < MIN_LENGTH && length < text.length) return false;
      // A key that is a short word names a field.
      if (isKey && length < UNMISTAKABLE_LENGTH && !/\d{3}/.test(text)) return false;
      const isJoined = continues(text, start, start - 1) || continues(text, end - 1, end);
      if (isJoined && (wholeWords || length < UNMISTAKABLE_LENGTH)) return false;
      spans.push({ start, end, replacement: token });
      this.heard.add(token);
      return true;
    });
    return outsideTokens(text, spans);
  }
}

/** Whether the character beside an edge goes on with its word, or with its number. */
function continues(text: string, edge: number, beside: number): boolean {
  const [own, other] = [text.charAt(edge), text.charAt(beside)];
  return /\d/.test(own) ? /\d/.test(other) : WORD_CHARACTER.test(own) && WORD_CHARACTER.test(other);
}

function withSpanning(found: Span[], raw: Span[], text: string): Span[] {
  const spanning = raw.filter(({ start, end }) => /^(?![[{]).*["[{]/s.test(text.slice(start, end)));
  return spanning.length > 0 ? mergeSpans(found.concat(spanning)) : found;
}

function otherSpellingsOf({ value, isJson, written }: Kept): string[] {
  if (isJson && !NUMBER.test(value)) return partsOf(value).filter(({ length }) => length >= MIN_LENGTH);
  const spellings = written ? [written.text] : [];
  if (value.length > SEARCHED_LENGTH) return spellings;
  const inUrl = encodeURIComponent(value.toWellFormed());
  spellings.push(inUrl, inUrl.replaceAll("%20", "+"), escapedForJson(value), value.replaceAll("'", "''"));
  if (/^\d{4,15}(?:\.\d+)?$/.test(value)) spellings.push(value.replace(/(?<!\.\d*)\B(?=(?:\d{3})+(?!\d))/g, ","));
  const digits = /^[+($€£]*\d[\d\s(),.-]*$/.test(value) ? value.replace(/[^\d.]|\.(?=\d{3})/g, "") : "";
  if (digits.length >= 5) spellings.push(digits);
  return spellings;
}

function partsOf(text: string): string[] {
  try {
    const parsed: Json = parseJson(text);
    return isJsonObject(parsed) || Array.isArray(parsed) ? leavesOf(parsed) : [];
  } catch {
    return [];
  }
}
