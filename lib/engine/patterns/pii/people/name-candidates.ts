// The parts of a run of capitalised words that may be a name, and how much the words alone say so.
import type { Range } from "@/lib/engine/text/spans";
import { Trait, type Lexicon } from "./lexicon";
import type { Sort, Token } from "./name-tokens";
import { HEADS, PARTICLES, PEOPLE, ROLES, STREET_LEADS, THINGS, TITLES } from "./name-words";
import { setOf } from "./words";

/** With this weight, words are a name where nothing speaks for or against it. */
export const ENOUGH = 4;
const MAX_WORDS = 5;
const SURNAME_HEADS = setOf("day hall park church lake post");

export interface Candidate extends Range {
  /** Without initials. */
  readonly words: readonly Token[];
  readonly weight: number;
  /** Other capitalised words stand beside it, as in a heading or the name of a product. */
  readonly isCrowded: boolean;
}

type Weights = Partial<Record<Sort, number>>;
const ALONE: Weights = { given: 4, family: 3, listed: 2, unknown: 1, givenWord: 2, familyWord: 1, listedWord: 0 };
/** By the first word, and then by the most telling of the others. */
const TOGETHER: Partial<Record<Sort, Weights>> = {
  given: { given: 6, family: 6, listed: 6, unknown: 5, givenWord: 5, familyWord: 6, listedWord: 4, word: 4 },
  givenWord: { given: 5, family: 6, listed: 5, unknown: 3, givenWord: 3, familyWord: 4, listedWord: 3 },
  family: { given: 5, family: 4, listed: 4, unknown: 4, givenWord: 3, familyWord: 3, listedWord: 2 },
  listed: { given: 5, family: 5, listed: 4, unknown: 4, givenWord: 3, familyWord: 4, listedWord: 2 },
  unknown: { given: 4, family: 5, listed: 4, unknown: 3, givenWord: 2, familyWord: 3, listedWord: 1 },
  familyWord: { given: 3, family: 3, listed: 3, unknown: 2, givenWord: 1, familyWord: 1, listedWord: 0 },
  listedWord: { given: 2, family: 3, listed: 2, unknown: 1, givenWord: 0, familyWord: 0, listedWord: 0 },
  initial: { given: 4, family: 5, listed: 4, unknown: 3, givenWord: 3, familyWord: 3, listedWord: 1 },
};

const isTitle = ({ key }: Token) => TITLES.has(key) || ROLES.has(key) || PEOPLE.has(key);
const isOrdinary = ({ sort }: Token) => sort === "word" || sort === "listedWord";
/** A word in capitals is an abbreviation unless a list has it as a name. */
const isAbbreviation = ({ isCapitals, sort, key }: Token) =>
  isCapitals &&
  (sort === "unknown" ? key.length < 6 : sort === "listed" || sort === "listedWord" ? key.length < 5 : false);

export function candidatesIn(run: readonly Token[], text: string, lexicon: Lexicon): Candidate[] {
  const candidates: Candidate[] = [];
  for (let from = 0; from < run.length; from++) {
    if (!mayStart(run, from, text)) continue;
    let to = from + 1;
    while (to - from < MAX_WORDS && mayContinue(run, from, to)) to++;
    while (to > from && (run[to - 1] as Token).sort === "initial" && !isLastInitial(run, from, to, text)) to--;
    const tokens = run.slice(from, to);
    const [first, last] = [tokens[0], tokens.at(-1)];
    if (!first || !last) continue;

    const words = tokens.filter(({ sort }) => sort !== "initial");
    const [before, after] = [run[from - 1], run[to]];
    const isOfStreet = tokens.length > 1 && STREET_LEADS.has(first.key);
    const isOfThing = run.slice(to, to + 2).some(({ key }) => HEADS.has(key)) && !(before && TITLES.has(before.key));
    const keys = tokens.map(({ key }) => key).join(" ");
    const phrase = (tokens.length > 1 ? lexicon.of(keys) : 0) | (before ? lexicon.of(`${before.key} ${keys}`) : 0);
    if (words.length > 0 && !isOfStreet && !isOfThing && !(phrase & (Trait.place | Trait.town | Trait.brand))) {
      const follows = before !== undefined && from > 1 && !isTitle(before) && !(before.traits & Trait.grammar);
      const isCrowded = follows || (after !== undefined && !(after.traits & Trait.grammar) && after.key !== "jr");
      candidates.push({ start: first.start, end: last.end, words, weight: weightOf(tokens, words), isCrowded });
    }
    from = to - 1;
  }
  return candidates;
}

function mayStart(run: readonly Token[], index: number, text: string): boolean {
  const [token, next] = [run[index] as Token, run[index + 1]];
  if (TITLES.has(token.key) || isAbbreviation(token)) return false;
  if (token.sort === "initial") return text[token.end] === "." && next !== undefined && text[token.start - 1] !== ".";
  if (PARTICLES.has(token.key) && next && !isOrdinary(next) && !(token.traits & Trait.grammar)) return true;
  // "Mr Hope", "Dr Strange": any word will do after a title.
  if (/\b(?:Mrs?|Ms|Dr|Miss|Herrn?|Frau|Mme)\.? $/.test(text.slice(Math.max(0, token.start - 7), token.start))) {
    const isOffice = (ROLES.has(token.key) || /^(?:vice|speaker)$/.test(token.key)) && !(token.traits & Trait.family);
    return !(token.traits & Trait.grammar) && !isOffice;
  }
  if (isTitle(token) && next) return false;
  if (token.sort === "word" || (token.traits & Trait.otherProper && !(token.traits & Trait.given))) return false;
  // In "Call Maria Lopez" the name starts later than in "Hunter Lopez".
  const isWeak = token.sort === "listedWord" || token.sort === "familyWord";
  const leadsOn = next?.sort === "given" || (next && run[index + 2] && !isOrdinary(run[index + 2] as Token));
  if (token.sort === "listedWord" && token.traits & Trait.commonWord && next) return false;
  return !(isWeak && leadsOn);
}

function mayContinue(run: readonly Token[], from: number, index: number): boolean {
  const [token, last] = [run[index], run[index - 1] as Token];
  if (!token || TITLES.has(token.key) || THINGS.has(token.key) || isAbbreviation(token)) return false;
  if (PARTICLES.has(token.key) && run[index + 1] && !isOrdinary(run[index + 1] as Token)) return true;
  // "Debra Day" and "Min Park" are people.
  if (HEADS.has(token.key))
    return index === from + 1 && (last.traits & Trait.given) !== 0 && SURNAME_HEADS.has(token.key);
  if (isTitle(token) && run[index + 1] && !(token.traits & Trait.family)) return false;
  if (token.sort === "word") {
    const isUncommon = (token.traits & (Trait.word | Trait.commonWord)) === Trait.word && !token.isCapitals;
    return isUncommon && index === from + 1 && !run[index + 1] && (last.traits & Trait.usualGiven) !== 0;
  }
  if (token.traits & Trait.otherProper && !(token.traits & (Trait.family | Trait.given))) return false;
  // An ordinary word may be the surname, but does not come after one.
  if (token.sort !== "listedWord") return true;
  return index === from + 1 || last.sort === "initial" || (last.sort === "given" && index === from + 2);
}

/** As in "Maria K." */
function isLastInitial(run: readonly Token[], from: number, to: number, text: string): boolean {
  const { end, key } = run[to - 1] as Token;
  return to - from === 2 && run[from]?.sort !== "initial" && text[end] === "." && key !== "i";
}

function weightOf(tokens: readonly Token[], words: readonly Token[]): number {
  const [first, ...rest] = tokens as [Token, ...Token[]];
  const others = rest.filter(({ sort }) => sort !== "initial");
  if (others.length === 0) {
    const { sort, traits, isCapitals, isAccented, key } = first;
    const weight = (ALONE[sort] ?? 0) + (rest.length > 0 || (isAccented && sort === "unknown") ? 1 : 0);
    if (isCapitals) return Math.min(weight, 1);
    if (traits & (Trait.place | Trait.brand | Trait.otherProper))
      return Math.min(weight, 2) - (traits & Trait.given ? 0 : 2);
    if (sort === "givenWord") return !(traits & Trait.usualGiven) ? 1 : weight;
    const isDoubtful = key.length <= 2 || (!(traits & Trait.usualGiven) && (traits & Trait.town || key.length === 3));
    return isDoubtful || (sort === "family" && traits & Trait.rareWord) ? weight - 1 : weight;
  }
  const row = TOGETHER[first.sort] ?? TOGETHER.unknown;
  const weight = Math.max(...others.map(({ sort }) => row?.[sort] ?? 0));
  const hasMiddleInitial = first.sort !== "initial" && words.length < tokens.length;
  const isForeign = words.some(({ isAccented }) => isAccented) && !words.some(isOrdinary);
  const isThing =
    (first.traits & (Trait.brand | Trait.place) && !(first.traits & Trait.given)) ||
    first.isCapitals ||
    first.key === others[0]?.key;
  // Several words that no list has as a name are a phrase in another language.
  if (words.length > 2 && !words.some(({ traits }) => traits & (Trait.given | Trait.family)))
    return Math.min(weight, ENOUGH - 1);
  const isAllWords = words.every(({ traits }) => traits & Trait.commonWord);
  return weight + (hasMiddleInitial || isForeign ? 1 : 0) - (isThing ? 1 : 0) - (isAllWords && weight < 4 ? 1 : 0);
}
