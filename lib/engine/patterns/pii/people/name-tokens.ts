// Capitalised words, and what each may be.
import type { Range } from "@/lib/engine/text/spans";
import { Trait, type Lexicon } from "./lexicon";
import { NOUN_ENDING, PARTICLES, SURNAME_ENDING } from "./name-words";
import { fold } from "./words";

/**
 * `givenWord` and `familyWord` are names that are ordinary words too: Rose, Baker. `listed` is a name by a less
 * certain list or by its ending, and `listedWord` an ordinary word that this list holds.
 */
export type Sort =
  "given" | "family" | "listed" | "unknown" | "givenWord" | "familyWord" | "listedWord" | "initial" | "word";

export interface Token extends Range {
  readonly key: string;
  readonly traits: number;
  readonly sort: Sort;
  readonly isCapitals: boolean;
  readonly isAccented: boolean;
}

/** Bounds the work on a line of nothing but capitalised words. */
const MAX_RUN = 1000;
/** Ends a Korean given name, in lower case after a hyphen. */
const SYLLABLE = "(?:jun|min|woo|hoon|hee|ho|jin|young|sung|hyun|soo|yeon|eun|won|jae)";
/** A word with its hyphens and apostrophes, but without `'s`. An initial may follow a full stop directly. */
const CAPITALISED = new RegExp(
  String.raw`(?![ b-df-z])(?<![\p{LC}\p{M}\d]|\w_)(?:[ae]l-)?\p{Lu}[\p{LC}\p{M}]{0,30}(?:(?:-\p{Lu}|['’](?!(?:[sSdmt]|ll|re|ve)\b)\p{LC}|-(?=\p{Ll}{2,5} \p{Lu}|${SYLLABLE}\b))[\p{LC}\p{M}]{0,30}){0,3}(?![\p{LC}\p{M}\d]|_\w)`,
  "gu",
);
const KOREAN_GIVEN = new RegExp(`^[A-Za-z]{2,5}-${SYLLABLE}$`);
const CAMEL_CASE = /\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}/u;
const SURNAME_PREFIX = /^(?:Ma?c|D[eiau]|L[ae]|Van|Fitz)\p{Lu}\p{Ll}+$/u;

export function tokenOf(word: string, start: number, lexicon: Lexicon): Token {
  const key = fold(word);
  const traits = lexicon.of(key);
  const isCapitals = word.length > 1 && word === word.toUpperCase();
  const isAccented = /[À-ɏ]/.test(word);
  return {
    start,
    end: start + word.length,
    key,
    traits,
    isCapitals,
    isAccented,
    sort: sortOf(word, key, traits, lexicon),
  };
}

function sortOf(word: string, key: string, traits: number, lexicon: Lexicon): Sort {
  if (word.length === 1) return "initial";
  if (CAMEL_CASE.test(word) && !word.includes("-")) {
    return SURNAME_PREFIX.test(word) && (traits & (Trait.family | Trait.listed) || key.startsWith("mc"))
      ? "family"
      : "word";
  }
  if (traits & Trait.grammar) return traits & Trait.family ? "listedWord" : "word";
  if (traits & (Trait.word | Trait.otherProper)) {
    if (traits & Trait.usualGiven) return "givenWord";
    if (traits & Trait.family) return "familyWord";
    if (traits & Trait.given && !(traits & Trait.commonWord)) return "givenWord";
    return traits & (Trait.listed | Trait.given) ? "listedWord" : "word";
  }
  if (traits & Trait.given) return traits & Trait.rareWord && !(traits & Trait.usualGiven) ? "givenWord" : "given";
  if (traits & Trait.family) return "family";
  if (traits & Trait.rareWord) return "listedWord";
  if (traits & Trait.listed) return "listed";
  if (key.includes("-")) return sortOfCompound(word, lexicon);
  if (traits & (Trait.brand | Trait.place) || NOUN_ENDING.test(key)) return "word";
  return key.length > 5 && SURNAME_ENDING.test(key) ? "listed" : "unknown";
}

function sortOfCompound(word: string, lexicon: Lexicon): Sort {
  const parts = word.split("-").map((part) => tokenOf(part, 0, lexicon));
  if (PARTICLES.has(parts[0]?.key ?? "") && parts.length === 2 && parts[1]?.sort !== "word") return "family";
  if (KOREAN_GIVEN.test(word)) return "given";
  if (parts.some(({ sort }) => sort === "word" || sort === "initial")) return "word";
  const all = (trait: number) => parts.every(({ traits }) => traits & trait);
  if (all(Trait.word) && !all(Trait.family)) return "word";
  if (all(Trait.given) && !parts.some(({ traits }) => traits & Trait.family && !(traits & Trait.usualGiven))) {
    return all(Trait.family) ? "listed" : "given";
  }
  return parts.every(({ sort }) => sort === "unknown") ? "unknown" : "listed";
}

/** Capitalised words that follow one another, with nothing between them but a space or particles such as "van der". */
export function* runsIn(text: string, lexicon: Lexicon): Generator<Token[]> {
  let run: Token[] = [];
  const seen = new Map<string, Token>();
  for (const { 0: word, index } of text.matchAll(CAPITALISED)) {
    let token = seen.get(word);
    if (!token) seen.set(word, (token = tokenOf(word, index, lexicon)));
    const last = run.at(-1);
    if (last && !(isJoined(last, text, index) && run.length < MAX_RUN)) {
      yield run;
      run = [];
    }
    const { key, traits, isCapitals, isAccented, sort } = token;
    run.push({ start: index, end: index + word.length, key, traits, isCapitals, isAccented, sort });
  }
  if (run.length > 0) yield run;
}

function isJoined(last: Token, text: string, next: number): boolean {
  if (next - last.end > 14) return false;
  const gap = text.slice(last.end, next);
  if (gap === " " || gap === "\xa0") return true;
  if (last.sort === "initial" && (gap === ". " || gap === "." || gap === ".-")) return true;
  if (gap === " d'" || gap === " d’") return true;
  return (
    /^(?: [a-z]{2,5}){1,2} $/.test(gap) &&
    gap
      .slice(1, -1)
      .split(" ")
      .every((word) => PARTICLES.has(word))
  );
}
