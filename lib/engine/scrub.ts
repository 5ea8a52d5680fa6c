import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import { replaceInJson, replaceInResult, type Finder } from "./reading";
import { labelledFinderOf } from "./scrub-labelled";
import { MultiSearch } from "./text/multi-search";
import type { Range, Span } from "./text/spans";
import { spellingsOf } from "./text/spellings";
import { insideTokens } from "./tokens/shape";

const PLACEHOLDER = "[REDACTED]";
/** A shorter value counts only as a whole word. */
const UNMISTAKABLE_LENGTH = 8;
/** A longer value is known by this much of its start, which bounds the memory that looking for it takes. */
const SEARCHED_LENGTH = 256;
/** Other numbers of seven digits or more may be accounts, which an id or an IBAN can hold. */
const AMOUNT = /^(?:\d{1,6}|\d{4,5}000|\d{1,3}(?:,\d{3}){1,2})(?:\.\d{1,4})?$/;
/** What makes an amount part of a longer number, an id, a hash or a date. A currency code does not. */
const JOINED_BEFORE = /(?:\d\.?|[A-Z]-|(?<!\b[A-Z]{2})[A-Z]|[a-z])$/;
const JOINED_AFTER = /^(?:\d|\.0*[1-9]|-\d\d-\d\d|[a-f]+\d)/;

interface Search {
  readonly strings: MultiSearch;
  /** The whole of each long value, by its start. */
  readonly long: ReadonlyMap<string, string>;
  /** The value that each other spelling stands for. */
  readonly spelled: ReadonlyMap<string, string>;
}

/** One placeholder for all, or what is to stand in place of each value's copies. */
export type Replacement =
  | string
  | {
      /** `copy` is the value as it is spelled where it was found. */
      forCopy(value: string, copy: string): string;
      /** For a text that cannot be read. */
      readonly placeholder?: string;
      refine?(finder: Finder): Finder;
    };

/** The patterns, the chain and the audit scrub with the same list, one after another. */
const searches = new WeakMap<readonly string[], Search>();

/**
 * Replaces each sensitive value wherever it occurs: in strings, keys and numbers, however it is escaped or encoded.
 * Takes time linear in the payload and the values, and never throws. What does not change is the same object.
 */
export function scrubValues<Value extends Json>(
  value: Value,
  sensitive: readonly string[],
  replacement: Replacement = PLACEHOLDER,
) {
  return scrub(value, sensitive, replacement, () => true) as Scrubbed<Value>;
}

/**
 * Like `scrubValues`, for values already removed from their own fields. A number under 1000 is too common to be a
 * copy where it stands by itself, as in `limit: 100`, so it is replaced only in a sentence or as money.
 */
export function scrubCopies<Value extends Json>(value: Value, sensitive: readonly string[], replacement: Replacement) {
  const isCopy: Judge = (text, start, end) =>
    end - start > 3 ||
    !/^\d+$/.test(text.slice(start, end)) ||
    (/(?:\p{L} |[$€£])$/u.test(text.slice(Math.max(0, start - 2), start)) && text[end] !== "%");
  return scrub(value, sensitive, replacement, isCopy) as Scrubbed<Value>;
}

type Judge = (text: string, start: number, end: number) => boolean;

function scrub(value: Json, sensitive: readonly string[], replacement: Replacement, isCopy: Judge): Json {
  if (sensitive.length === 0) return value;
  let search = searches.get(sensitive);
  if (!search) searches.set(sensitive, (search = searchFor(sensitive)));

  const copies = finderOf(search, replacement, isCopy);
  const { placeholder = PLACEHOLDER, refine } =
    typeof replacement === "string" ? { placeholder: replacement, refine: undefined } : replacement;
  const plain = { ...copies, asWritten: copies, unreadable: placeholder };
  const finder = refine?.(plain) ?? plain;
  const isResult = isJsonObject(value) && Array.isArray(value.content);
  const replace = (from: Json, by: Finder) =>
    isResult ? replaceInResult(from as JsonObject, by) : replaceInJson(from, by);
  const labelled = labelledFinderOf(sensitive, typeof replacement === "string" ? replacement : PLACEHOLDER);
  return replace(labelled ? replace(value, labelled) : value, finder);
}

/** A string stays a string and an object an object. A number may become the placeholder. */
type Scrubbed<Value> = Value extends string ? string : Value extends Record<string, Json> ? Record<string, Json> : Json;

function searchFor(sensitive: readonly string[]): Search {
  const long = new Map<string, string>();
  const spelled = new Map<string, string>();
  const starts: string[] = [];
  const values = new Set(sensitive);
  for (const value of values) {
    for (const spelling of spellingsOf(value.trim())) {
      const start = spelling.slice(0, SEARCHED_LENGTH);
      if (spelling.length > (long.get(start)?.length ?? SEARCHED_LENGTH)) long.set(start, spelling);
      if (spelling !== value && !values.has(spelling)) spelled.set(spelling, value);
      starts.push(start);
    }
  }
  return { strings: new MultiSearch(starts), long, spelled };
}

function finderOf({ strings, long, spelled }: Search, replace: Replacement, isCopy: Judge): Finder {
  return {
    mayMatch: (text) => text.includes("\\") || strings.isIn(text),
    find({ text, isKey }) {
      const spans: Span[] = [];
      let isInToken: ((range: Range) => boolean) | undefined;
      strings.search(text, (start, found) => {
        const last = spans.at(-1);
        if (last && start >= last.start && found <= last.end) return true;
        const copy =
          (found - start === SEARCHED_LENGTH && long.get(text.slice(start, found))) || text.slice(start, found);
        const end = Math.min(start + copy.length, text.length);
        const isShort = end - start < UNMISTAKABLE_LENGTH;
        if (!standsAlone(text, start, end) || !isCopy(text, start, end)) return false;
        // A key that is a short word names a field; it is not a copy of the value.
        if (isShort && isKey && !/\d/.test(copy)) return false;
        if ((isInToken ??= insideTokens(text))({ start, end })) return false;
        const replacement = typeof replace === "string" ? replace : replace.forCopy(spelled.get(copy) ?? copy, copy);
        if (isInside(replacement, text, start, end)) return false;
        if (last && start >= last.start && start < last.end) spans[spans.length - 1] = { ...last, end };
        else spans.push({ start, end, replacement });
        return true;
      });
      return spans;
    },
  };
}

function isInside(placeholder: string, text: string, start: number, end: number): boolean {
  const offset = end - start <= placeholder.length ? placeholder.indexOf(text.slice(start, end)) : -1;
  return offset !== -1 && text.startsWith(placeholder, start - offset);
}

function standsAlone(text: string, start: number, end: number): boolean {
  if (end - start <= 16 && AMOUNT.test(text.slice(start, end))) {
    return (
      !JOINED_BEFORE.test(text.slice(Math.max(0, start - 4), start)) && !JOINED_AFTER.test(text.slice(end, end + 8))
    );
  }
  if (end - start >= UNMISTAKABLE_LENGTH) return true;
  const continues = (edge: string, beside: string) =>
    /\d/.test(edge) ? /\d/.test(beside) : /\p{LC}/u.test(edge) && /\p{LC}/u.test(beside);
  return !continues(text.charAt(start), text.charAt(start - 1)) && !continues(text.charAt(end - 1), text.charAt(end));
}
