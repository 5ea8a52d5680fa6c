import type { Vocabulary } from "@/lib/engine/reading";
import { Stems } from "./stems";

const LONGEST_LABEL = 80;
const REMEMBERED_LABELS = 2000;

/** In lower case, with one space between words however they were joined: `billingPhone2` is `billing phone 2`. */
export function wordsOf(text: string): string {
  return text
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})|(?<=\p{L})(?=\d)|(?<=\d)(?=\p{L})/gu, " ")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\d,]+/gu, " ")
    .trim();
}

/**
 * An expression for any of the terms, as whole words of `wordsOf`. Terms are expressions, set apart by white space.
 * In them `_` is a space that may be missing, and `*` at either end is the rest of a compound word.
 */
export function anyOf(terms: string): string {
  const sources = terms
    .trim()
    .split(/\s+/)
    .map((term) => term.replaceAll("_", " ?").replace(/\*$/, "[^ ]*"));
  const whole = sources.filter((source) => !source.startsWith("*"));
  const ends = sources.filter((source) => source.startsWith("*")).map((source) => source.slice(1));
  return `(?:${[`(?<![^ ])(?:${whole.join("|")})`, ...ends].join("|")})(?![^ ])`;
}

/** A name or a few words, as opposed to a sentence or a piece of code. */
export const isPlainLabel = (label: string) => /^(?:[^\s(){}[\]<>=;,|*/"'`]{1,32}(?: |$)){1,4}$/.test(label);

/** Words that add nothing to a label. */
export const NUMBER_WORDS = "numbers? num no nr nbr n nº n[uú]m[eé]ro nummer numer номер value \\d";
/** Words that join a label to its value in a sentence. */
export const IS_WORDS = "is was are ist war lautet est es [eéè] era to jest är er это";

interface Definition {
  readonly terms: string;
  /** Found in every term as it may be written. It keeps the quick look at a text short. */
  readonly stems?: Stems | RegExp;
  /** What may stand between a term and the value, besides a word for "number" or "is". */
  readonly fillers?: string;
  /** After one of these the term may be some words further back, as in "the phone of our office is". */
  readonly links?: string;
  /** Tried on a label's words: it holds a term, yet names something else. */
  readonly unless?: RegExp;
  /** Only a label that ends in a term counts: `order_no` names an order, but `order_notes` does not. */
  readonly mustEnd?: boolean;
}

const remembered = new Map<string, { readonly words: string; readonly answers: Map<Label, boolean> }>();

/** Keys and headings repeat, and each is put to many `Label`s. */
function recall(label: string) {
  let known = remembered.get(label);
  if (!known) {
    // A slice would keep the whole payload that it was cut from in memory.
    const copy = ` ${label}`.slice(1);
    if (remembered.size >= REMEMBERED_LABELS) remembered.clear();
    remembered.set(copy, (known = { words: wordsOf(copy), answers: new Map() }));
  }
  return known;
}

/** All the ways to name one sort of value. */
export class Label implements Vocabulary {
  readonly #anywhere: RegExp;
  readonly #atEnd: RegExp;

  constructor(private readonly definition: Definition) {
    const { terms, fillers = "", links, mustEnd } = definition;
    const close = `(?: ${anyOf(`${NUMBER_WORDS} ${IS_WORDS} ${fillers}`)}){0,4}`;
    const linked = links ? `|(?: [^ \\d,]+){1,5} ${anyOf(links)}` : "";
    this.#atEnd = new RegExp(`${anyOf(terms)}(?:${close}${linked})$`);
    this.#anywhere = mustEnd ? this.#atEnd : new RegExp(anyOf(terms));
  }

  /** One quick look for all of these. */
  static mayBeInAny(vocabularies: readonly Vocabulary[]): (text: string) => boolean {
    const stemsOf = (each: Vocabulary) =>
      each instanceof Label && each.definition.stems instanceof Stems ? each.definition.stems.list : "";
    const others = vocabularies.filter((each) => !stemsOf(each));
    const stems = others.length < vocabularies.length ? new Stems(vocabularies.map(stemsOf).join(" ")) : undefined;
    return (text) => stems?.test(text) || others.some((other) => other.mayBeIn(text));
  }

  mayBeIn(text: string): boolean {
    return this.definition.stems?.test(text) ?? true;
  }

  has(label: string): boolean {
    if (label.length > LONGEST_LABEL || !this.mayBeIn(label)) return false;
    const { words, answers } = recall(label);
    let isOne = answers.get(this);
    if (isOne === undefined) {
      // `dob: 7/3/14` is a label together with its value.
      isOne = !/[:=] ?\d/.test(label) && this.#anywhere.test(words) && !this.definition.unless?.test(words);
      answers.set(this, isOne);
    }
    return isOne;
  }

  /** Whether these words announce such a value. */
  ends(words: string): boolean {
    return this.#atEnd.test(words) && !this.definition.unless?.test(words);
  }
}
