import type { Range } from "@/lib/engine/text/spans";
import { codeTest, isInProgram, type CodeTest } from "./code-test";
import { Trait, type Lexicon } from "./lexicon";
import { candidatesIn, ENOUGH, type Candidate } from "./name-candidates";
import { contextOf, Cue, mayBeIntroduced, type Context } from "./name-context";
import { runsIn, type Token } from "./name-tokens";
import { fold } from "./words";

interface Placed extends Candidate {
  readonly context: Context;
}

const WIDE_REACH = 6;
const LIST_GAP = /^(?:, |,? (?:and|or|und|et|y|e|en|&) |; )$/;

/** Names that their words and their sentence give away, and then the other mentions of them and of `labelled`. */
export function findCapitalisedNames(text: string, lexicon: Lexicon, labelled: readonly Range[]): Range[] {
  const isCode = codeTest(text);
  const placed: Placed[] = [];
  for (const run of runsIn(text, lexicon)) {
    for (const candidate of candidatesIn(run, text, lexicon)) {
      // A word such as "The" or "Order" is a name only after a title or an introduction. In a list it may
      // show the list to be a firm.
      const isInList =
        /^(?:, | and )/.test(text.slice(candidate.end, candidate.end + 5)) ||
        text.startsWith(" and ", candidate.start - 5);
      if (candidate.weight <= 0 && !isInList && !mayBeIntroduced(text, candidate.start)) continue;
      const context = contextOf(text, candidate, lexicon);
      if (context && !isStreet(text, candidate)) placed.push(Object.assign(candidate, { context }));
    }
  }

  const sure = placed.map((each, index) => isName(text, each, isCode) && !isInFirm(text, placed, index));
  const known = new Set(labelled.flatMap(({ start, end }) => fold(text.slice(start, end)).split(" ")));
  for (const [index, { words, context }] of placed.entries()) {
    if (sure[index] && (words.length > 1 || context.cue >= Cue.fair)) for (const { key } of words) known.add(key);
  }
  const found: Range[] = [];
  for (const [index, each] of placed.entries()) {
    const isBesideName = [index - 1, index + 1].some((other) => sure[other] && isListed(text, each, placed[other]));
    const next = placed[index + 1];
    if (next && isInverted(text, each, next, placed[index + 2]) && !isCode(each.start)) {
      found.push({ start: each.start, end: next.end });
    } else if (sure[index] || isMention(each, known) || (isBesideName && isCompanion(each) && !isCode(each.start))) {
      if (each.start >= (found.at(-1)?.end ?? 0)) found.push({ start: each.start, end: each.end });
    }
  }
  return found;
}

function isName(text: string, placed: Placed, isCode: CodeTest): boolean {
  const { words, context, start } = placed;
  if (context.cue === Cue.certain) return true;
  const isSingle = words.length === 1;
  const score = isSingle ? scoreOfWord(placed) : scoreOfWords(placed);
  if (score < ENOUGH) return false;

  const isCued = context.cue >= Cue.fair;
  if (!isSingle) return score >= ENOUGH + (isCued ? 1 : 2) || !isCode(start);
  // Many programs are named like people, so a word by itself is doubted further from any code.
  const isUsual = ((words[0] as Token).traits & Trait.usualGiven) !== 0;
  return !isCode(start, isUsual ? 1 : WIDE_REACH) || (isCued && score >= ENOUGH + 2 && !isInProgram(text, start));
}

const isOnlyName = ({ traits }: Token) =>
  !(traits & (Trait.word | Trait.rareWord | Trait.place | Trait.town | Trait.brand));

function scoreOfWords({ words, weight, isCrowded, context }: Placed): number {
  const { cue, isInSentence, startsSentence, hasPronoun } = context;
  const [{ sort, traits }] = words as [Token];
  // No town is called Maria Lopez.
  let score = weight + (weight >= 6 ? Math.max(cue, -1) : cue);
  if (score < ENOUGH + 2 && cue >= 0 && words.every(isOnlyName) && hasPronoun()) score++;
  if (isCrowded) score--;
  else if (sort === "givenWord" && traits & Trait.usualGiven && isInSentence && !startsSentence) score++;
  return score;
}

function scoreOfWord({ words, weight, isCrowded, context }: Placed): number {
  const { cue, isInSentence, startsSentence, hasPronoun } = context;
  const [word] = words as [Token];
  const { sort, traits, isCapitals } = word;
  if (isCapitals && sort !== "given") return 0;
  let score = weight + cue - (isCrowded ? 2 : 0) - (!isInSentence && cue < Cue.strong ? 1 : 0);
  if (cue >= 0 && isOnlyName(word)) {
    if (hasPronoun()) score++;
    if (isInSentence && (sort === "family" || sort === "listed")) score++;
  }
  if (sort !== "givenWord" || traits & Trait.otherProper) return score;
  const isCommon = (traits & Trait.commonWord) !== 0;
  // Within a sentence, only a name has a capital.
  if (!startsSentence) return score + (isCommon ? 1 : 2);
  return score + (isInSentence && (cue > 0 || !isCommon) ? 1 : 0);
}

function isMention({ words, isCrowded, context }: Placed, known: ReadonlySet<string>): boolean {
  if (isCrowded || context.cue < 0 || !words.every(({ key }) => known.has(key))) return false;
  const isOrdinary = words.every(({ traits }) => traits & (Trait.word | Trait.otherProper));
  if (!isOrdinary || context.cue > 0) return true;
  return !context.startsSentence && !words.some(({ traits }) => traits & Trait.otherProper);
}

function isListed(text: string, one: Range, other: Range | undefined): boolean {
  if (!other) return false;
  const [start, end] = one.start < other.start ? [one.end, other.start] : [other.end, one.start];
  return end - start <= 6 && LIST_GAP.test(text.slice(start, end));
}

/** In a list of people, less is needed. A single unknown word after a comma is as often their town. */
function isCompanion({ words, weight, isCrowded, context }: Placed): boolean {
  const isPlace = context.suitsPlace || words.some(({ traits }) => traits & (Trait.place | Trait.town | Trait.brand));
  return !isCrowded && !isPlace && weight >= 2 && !words.some(({ traits }) => traits & Trait.otherProper);
}

const isSurname = ({ words }: Placed) =>
  words.length === 1 && ((words[0] as Token).traits & (Trait.family | Trait.listed)) !== 0;

/** "Okafor, Grace" */
function isInverted(text: string, family: Placed, given: Placed, third: Placed | undefined): boolean {
  if (given.start - family.end !== 2 || text[family.end] !== "," || given.words.length > 1) return false;
  // As the display name of a mail address.
  if (text[family.start - 1] === '"' && text[given.end] === '"' && given.context.cue >= Cue.strong) return true;
  if (!isSurname(family) || family.isCrowded || family.context.cue < 0 || given.isCrowded) return false;
  const [first, second] = [family.words[0], given.words[0]] as [Token, Token];
  if ((first.traits | second.traits) & (Trait.place | Trait.otherProper) || isListed(text, given, third)) return false;
  const isFamily =
    family.weight >= 2 ||
    (first.traits & Trait.family && !(first.traits & Trait.word)) ||
    (first.isCapitals && second.isCapitals && first.traits & Trait.family);
  return second.sort === "given" ? Boolean(isFamily) : second.sort === "givenWord" && first.sort === "family";
}

/** "Hart, Lewis and Stanley" is a firm, though some of its partners' surnames are given names too. */
function isInFirm(text: string, placed: readonly Placed[], index: number): boolean {
  const { start, end, words } = placed[index] as Placed;
  const hasAmpersand = text.startsWith(" & ", end) || text.startsWith(" & ", start - 3);
  if (hasAmpersand && words.length === 1 && (words[0] as Token).traits & Trait.family) return true;
  return [index - 2, index - 1, index].some((from) => {
    const [a, b, c] = [placed[from], placed[from + 1], placed[from + 2]];
    if (!a || !b || !c || ![a, b, c].every(isSurname) || a.context.cue >= Cue.fair) return false;
    // After a colon comes a list, and not one name.
    if (
      text.startsWith(": ", a.start - 2) ||
      b.start - a.end !== 2 ||
      c.start - b.end !== 5 ||
      text.slice(b.end, c.start) !== " and "
    )
      return false;
    const isGivenOnly = ({ words }: Placed) =>
      ((words[0] as Token).traits & (Trait.given | Trait.family)) === Trait.given;
    return [a, b, c].filter(isGivenOnly).length < 2 && [a, b, c].some(({ words }) => words[0]?.sort !== "given");
  });
}

/** "7564 Thomas Brooks": a house number stands before it. A year or a time does not count. */
function isStreet(text: string, { start }: Range): boolean {
  if (text[start - 1] !== " " || !/\d/.test(text.charAt(start - 2))) return false;
  const before = text.slice(Math.max(0, start - 12), start);
  return /(?:^|\p{L}[,:]? )(?!(?:19|20)\d\d )\d{3,5} $/u.test(before);
}
