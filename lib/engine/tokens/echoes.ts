import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { leavesOf } from "@/lib/engine/compare";
import { findInText, replaceInResult, type Finder } from "@/lib/engine/reading";
import { MultiSearch } from "@/lib/engine/text/multi-search";
import { applySpans, mergeSpans, type Span } from "@/lib/engine/text/spans";
import { spellingsOf } from "@/lib/engine/text/spellings";
import { jsonIn } from "./json-values";
import { outsideTokens } from "./shape";
import { escapedForJson, type Kept } from "./spelling";
import { WholeEchoes } from "./whole-echoes";

/** A shorter value, such as `7`, is an echo only where it is a whole value. */
const MIN_LENGTH = 3;
/** A shorter value is an echo only as a whole word. */
const UNMISTAKABLE_LENGTH = 8;
/** A longer value is known by this much of its start. */
const SEARCHED_LENGTH = 256;
const WORD_CHARACTER = /[\p{LC}\p{N}]/u;

interface Spelling {
  readonly token: string;
  readonly length: number;
  /** It is only a part of the value. */
  readonly isPart: boolean;
}

/** In lower case, with every offset unchanged. */
export const folded = (text: string) => text.replaceAll("İ", "I").toLowerCase().replaceAll("ς", "σ");

/** Finds restored values in what a tool or a hook says, and puts their tokens back. */
export class Echoes {
  /** The tokens that have been put back. */
  readonly heard = new Set<string>();
  readonly #known = new Map<string, Spelling>();
  readonly #search: MultiSearch;
  readonly #whole: WholeEchoes;
  readonly #hasSyntax: boolean;

  /** With `byWords`, each word of a value counts too, as does what stands before an `@`. */
  constructor(values: ReadonlyMap<string, Kept>, byWords = false) {
    const add = (token: string, spelling: string, isPart = false) => {
      const start = folded(spelling.slice(0, SEARCHED_LENGTH));
      if (start !== "" && !this.#known.has(start)) this.#known.set(start, { token, length: spelling.length, isPart });
    };
    const telling = [...values].filter(([, { value }]) => isTelling(value.trim()));
    for (const [token, { value }] of telling) add(token, value.trim());
    for (const [token, kept] of telling) {
      for (const spelling of otherSpellingsOf(kept)) add(token, spelling);
      for (const part of partsOf(kept, byWords)) add(token, part, true);
    }
    this.#search = new MultiSearch([...this.#known.keys()]);
    this.#whole = new WholeEchoes(values, this.heard);
    this.#hasSyntax = telling.some(([, { value }]) => value.includes('"'));
  }

  /** With `onlyWhole`, a part of a value is left, and so is a value inside a longer one: a hook may yet find those. */
  inResult(result: ToolResult, onlyWhole = false): ToolResult {
    return replaceInResult(this.#whole.inStructured(result), this.#finder(onlyWhole));
  }

  inText(text: string): string {
    return applySpans(text, findInText(text, this.#finder(false)));
  }

  #finder(onlyWhole: boolean): Finder {
    const plain: Finder = { mayMatch: () => true, find: ({ text, isKey }) => this.#find(text, isKey, onlyWhole) };
    const across = (text: string, found: Span[]) => {
      // A value with quotes in it is cut up where the text is read as JSON.
      const raw = this.#hasSyntax ? this.#find(text, false, onlyWhole) : [];
      const spanning = raw.filter(({ start, end }) => text.slice(start, end).includes('"'));
      return mergeSpans(this.#whole.inText(text).concat(found, spanning));
    };
    return { ...plain, asWritten: plain, across };
  }

  #find(text: string, isKey: boolean, onlyWhole: boolean): Span[] {
    const lower = folded(text);
    const spans: Span[] = [];
    this.#search.search(lower, (start, found) => {
      const { token, length, isPart } = this.#known.get(lower.slice(start, found)) as Spelling;
      const end = Math.min(start + length, text.length);
      if ((isPart && onlyWhole) || (length < MIN_LENGTH && length < text.length)) return false;
      // A key that is a short word names a field.
      if (isKey && length < UNMISTAKABLE_LENGTH && !/\d{3}/.test(text)) return false;
      const isJoined = continues(text, start, start - 1) || continues(text, end - 1, end);
      if (isJoined && (onlyWhole || length < UNMISTAKABLE_LENGTH)) return false;
      spans.push({ start, end, replacement: token });
      return true;
    });
    const echoes = outsideTokens(text, spans);
    for (const { replacement } of echoes) this.heard.add(replacement);
    return echoes;
  }
}

/** Not such as `true` or `n/a`, which a result may hold for any reason. */
const isTelling = (value: string) =>
  value.length < MIN_LENGTH ? /[\p{L}\p{N}]/u.test(value) : spellingsOf(value).length > 0;

/** Whether the character beside an edge goes on with its word, or with its number. */
export function continues(text: string, edge: number, beside: number): boolean {
  const [own, other] = [text.charAt(edge), text.charAt(beside)];
  return /\d/.test(own) ? /\d/.test(other) : WORD_CHARACTER.test(own) && WORD_CHARACTER.test(other);
}

function otherSpellingsOf({ value, written }: Kept): string[] {
  const spellings = written ? [written.text] : [];
  if (value.length > SEARCHED_LENGTH) return spellings;
  const digits = /^[+(]*\d[\d\s().-]*$/.test(value) ? value.replace(/\D/g, "") : "";
  if (digits.length >= 7) spellings.push(digits);
  return spellings.concat(
    spellingsOf(value),
    value.replaceAll(" ", "+"),
    value.replaceAll("'", "''"),
    value.replaceAll('"', '""'),
    escapedForJson(value),
  );
}

function partsOf({ value, isJson }: Kept, byWords: boolean): string[] {
  const members = isJson ? leavesOf(jsonIn(value) ?? null).flatMap(spellingsOf) : [];
  return byWords ? members.concat(value.replace(/@\S+/g, "").match(/\S{4,}/g) ?? []) : members;
}
