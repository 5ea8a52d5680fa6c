import { isJsonObject, type Json } from "@/lib/contracts/json";
import { EscapeDepthError } from "./text/escapes";
import { MultiSearch } from "./text/multi-search";
import { replacing, type Finder } from "./text/scan";
import type { Span } from "./text/spans";
import { rewriteJson, rewriteResult } from "./text/walk";

/** A shorter value, such as `0`, says nothing by itself and occurs everywhere. */
const MIN_LENGTH = 3;
/** A shorter value counts only as a whole word. */
const UNMISTAKABLE_LENGTH = 8;
/** A longer value is known by this much of its start, which bounds the memory that looking for it takes. */
const SEARCHED_LENGTH = 256;
/** Other numbers of seven digits or more may be accounts, which an id or an IBAN can hold. */
const AMOUNT = /^(?:\d{1,6}|\d{4,5}000|\d{1,3}(?:,\d{3}){1,2})(?:\.\d{1,4})?$/;
/** What makes an amount part of a longer number, an id, a hash or a date. A currency code does not. */
const JOINED_BEFORE = /(?:\d\.?|[A-Z]-|(?<!\b[A-Z]{2})[A-Z]|[a-z])$/;
const JOINED_AFTER = /^(?:\d|\.0*[1-9]|-\d\d-\d\d|[a-f]+\d)/;
const SAYS_NOTHING =
  /^(?:true|false|null|none|nil|n\/a|yes|unknown|undefined|string|number|integer|0\.0+|[^\p{L}\p{N}]+)$/iu;

interface Search {
  readonly strings: MultiSearch;
  /** The whole length of each long value, by its start. */
  readonly lengths: ReadonlyMap<string, number>;
}

/** The patterns, the chain and the audit scrub with the same list, one after another. */
const searches = new WeakMap<readonly string[], Search>();

/**
 * Replaces each sensitive value wherever it occurs: in strings, keys, numbers and JSON inside strings.
 * Takes time linear in the payload and the values, and never throws. What does not change is the same object.
 */
export function scrubValues<Value extends Json>(
  value: Value,
  sensitive: readonly string[],
  placeholder = "[REDACTED]",
) {
  return scrub(value, sensitive, placeholder, () => true) as Scrubbed<Value>;
}

/**
 * Like `scrubValues`, for values already removed from their own fields. A number under 1000 is too common to be a
 * copy where it stands by itself, as in `limit: 100`, so it is replaced only in a sentence or as money.
 */
export function scrubCopies<Value extends Json>(value: Value, sensitive: readonly string[], placeholder: string) {
  const isCopy: Judge = (text, start, end) =>
    end - start > 3 ||
    !/^\d+$/.test(text.slice(start, end)) ||
    (/(?:\p{L} |[$€£])$/u.test(text.slice(Math.max(0, start - 2), start)) && text[end] !== "%");
  return scrub(value, sensitive, placeholder, isCopy) as Scrubbed<Value>;
}

type Judge = (text: string, start: number, end: number) => boolean;

function scrub(value: Json, sensitive: readonly string[], placeholder: string, isCopy: Judge): Json {
  if (sensitive.length === 0) return value;
  let search = searches.get(sensitive);
  if (!search) searches.set(sensitive, (search = searchFor(spellingsOf(sensitive))));

  const rewriter = replacing(finderOf(search, placeholder, isCopy));
  const text: typeof rewriter.text = (text, place) => {
    try {
      return rewriter.text(text, place);
    } catch (error) {
      if (error instanceof EscapeDepthError) return placeholder;
      throw error;
    }
  };
  const isResult = isJsonObject(value) && Array.isArray(value.content);
  return isResult ? rewriteResult(value, { ...rewriter, text }) : rewriteJson(value, { ...rewriter, text });
}

/** A string stays a string and an object an object. A number may become the placeholder. */
type Scrubbed<Value> = Value extends string ? string : Value extends Record<string, Json> ? Record<string, Json> : Json;

function searchFor(values: readonly string[]): Search {
  const lengths = new Map<string, number>();
  const starts = values.map((value) => {
    if (value.length <= SEARCHED_LENGTH) return value;
    const start = value.slice(0, SEARCHED_LENGTH);
    lengths.set(start, Math.max(value.length, lengths.get(start) ?? 0));
    return start;
  });
  return { strings: new MultiSearch(starts), lengths };
}

function finderOf({ strings, lengths }: Search, replacement: string, isCopy: Judge): Finder {
  return {
    mayMatch(text) {
      let found = text.includes("\\");
      if (!found) strings.search(text, () => (found = true));
      return found;
    },
    find(text, { isKey }) {
      const spans: Span[] = [];
      strings.search(text, (start, found) => {
        const last = spans.at(-1);
        if (last && start >= last.start && found <= last.end) return true;
        const length = found - start === SEARCHED_LENGTH ? lengths.get(text.slice(start, found)) : undefined;
        const end = length ? Math.min(start + length, text.length) : found;
        const isShort = end - start < UNMISTAKABLE_LENGTH;
        if (!standsAlone(text, start, end) || !isCopy(text, start, end)) return false;
        // A key that is a short word names a field; it is not a copy of the value.
        if (isShort && isKey && !/\d/.test(text.slice(start, end))) return false;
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

/** Each value, and the other ways in which the same number is commonly written. */
function spellingsOf(sensitive: readonly string[]): string[] {
  const spellings: string[] = [];
  for (const untrimmed of new Set(sensitive)) {
    const value = untrimmed.trim();
    if (value.length < MIN_LENGTH || (value.length <= 32 && SAYS_NOTHING.test(value))) continue;
    spellings.push(value);
    if (value.length > 32) continue;

    const amount = /^[$€£]?(\d{1,3}(?:,\d{3})+|\d{4,8})(?:\.0+|(\.\d+))?$/.exec(value);
    const digits = /^\d[\d\s-]+\d$/.test(value) ? value.replace(/\D/g, "") : "";
    const others: string[] = [];
    if (amount?.[1]) {
      const whole = amount[1].replaceAll(",", "");
      others.push(...[whole, whole.replace(/\B(?=(\d{3})+$)/g, ",")].map((text) => text + (amount[2] ?? "")));
    }
    if (digits.length >= 9) others.push(digits);
    if (digits.length === 9) others.push(`${digits.slice(0, 3)}-${digits.slice(3, 5)}-${digits.slice(5)}`);
    if (digits.length >= 14) {
      const groups =
        digits.length < 16 ? [digits.slice(0, 4), digits.slice(4, 10), digits.slice(10)] : digits.match(/\d{1,4}/g);
      if (groups) others.push(groups.join(" "), groups.join("-"));
    }
    for (const other of others) if (other !== value) spellings.push(other);
  }
  return spellings;
}
