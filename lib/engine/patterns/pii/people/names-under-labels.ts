import type { Labelled, Passage } from "@/lib/engine/reading";
import type { Range } from "@/lib/engine/text/spans";
import { isInProgram } from "./code-test";
import { Trait, type Lexicon } from "./lexicon";
import { candidatesIn, ENOUGH } from "./name-candidates";
import { meaningOf, nameLabelOf, type NameLabel } from "./name-labels";
import { runsIn, tokenOf, type Token } from "./name-tokens";
import { HEADS, PARTICLES, TITLES } from "./name-words";
import { setOf } from "./words";

const MAX_LENGTH = 300;
const WORD = /[\p{L}\p{M}]+(?:['’-][\p{L}\p{M}]+)*/gu;
/** Letters and what joins them, up to an address, a remark or the next item of a list. */
const NAME =
  /^[\s"'*]*(\p{L}[\p{L}\p{M}'’.・\u3000\xa0-]*(?: [\p{L}\p{M}'’.-]+){0,6})(?=["'*]*\s*(?:$|[,;|/\n]|<[^\s>]*@| [(<[–-]))/u;
const UNCASED = /^[\p{Lo}\p{Lm}\p{M}・ \u3000]{1,30}$/u;
const NO_VALUE = setOf(`
  null nil none undefined unknown true false na tbd string str text varchar char number int boolean any object optional
  required value name names first last test example sample foo bar baz anonymous unassigned nobody everyone me you
  redacted asc desc admin administrator system root bot self 不明 なし 未定 必須 任意`);

/** The names that a labelled value consists of. */
export function namesUnder(
  passage: Passage,
  value: Labelled,
  isCode: (offset: number) => boolean,
  lexicon: Lexicon,
): Range[] {
  const { text } = passage;
  const label = meaningOf(value, passage);
  if (!label || label === "thing" || value.end - value.start > MAX_LENGTH) return [];
  const found: Range[] = [];
  for (let from = value.start; from < value.end;) {
    const match = NAME.exec(text.slice(from, value.end));
    if (!match) break;
    const written = match[1] as string;
    const start = from + match[0].length - written.length;
    const isInCode = isBareInStatement(text, start, start + written.length) && isCode(start);
    const isLoose = label === "any" || label === "party";
    const isExample = isLoose && isCode(start) && isInProgram(text, start);
    if (isExample && !written.includes(" ")) break;
    const meant = isLoose && !isExample && isAmongPersonalData(text, start) ? "party" : label;
    const name = nameIn(written, meant, !isInCode, lexicon);
    if (!name) break;
    found.push({ start: start + name.start, end: start + name.end });
    const separator = /^["']?(?: ?<[^>]*>)?[,;] ?/.exec(text.slice(start + written.length, value.end));
    if (!separator || label === "any") break;
    from = start + written.length + separator[0].length;
  }
  return found;
}

const PERSONAL_FIELD = /phone|e-?mail|birth|\b(?:dob|ssn|age|gender)\b|salary|passport/i;

/** A form or a table that also asks for a phone or a birthday is about people. */
function isAmongPersonalData(text: string, start: number): boolean {
  return (
    PERSONAL_FIELD.test(text.slice(Math.max(0, start - 100), start + 150)) || PERSONAL_FIELD.test(text.slice(0, 200))
  );
}

/** As in `name = Other` and `{ name: Other, … }`, but not in YAML, a table or between quotes. */
function isBareInStatement(text: string, start: number, end: number): boolean {
  const before = text.slice(Math.max(0, start - 2), start);
  return before === "= " || (/[:=] ?$/.test(before) && /^ ?[;,)}|]/.test(text.slice(end, end + 2)));
}

/** The line `N:Family;Given;Middle;;` of a contact card. Its label is too short to be looked for anywhere else. */
export function namesInCards(text: string): Range[] {
  if (!text.includes("BEGIN:VCARD")) return [];
  return Array.from(text.matchAll(/^(N(?:;[^:\n]{0,80})?:;*)([^;\r\n]+(?:;[^;\r\n]+){0,2})/gm), (match) => ({
    start: match.index + (match[1] as string).length,
    end: match.index + match[0].length,
  }));
}

function nameIn(written: string, label: NameLabel, isData: boolean, lexicon: Lexicon): Range | undefined {
  if (nameLabelOf(written) === "name" || NO_VALUE.has(written)) return undefined;
  if (UNCASED.test(written))
    return isUncasedName(written, label, lexicon) ? { start: 0, end: written.length } : undefined;
  // A full stop ends the name unless it ends an initial or a title. Between lower-case words it makes a path.
  if (/\p{Ll}\.\p{L}/u.test(written)) return undefined;
  const sentence = written.split(/(?<=\p{L}{5})\. /u)[0] as string;
  const all = Array.from(sentence.matchAll(WORD), ({ 0: word, index }) => tokenOf(word, index, lexicon));
  const tokens = all.filter(({ key }, index) => !TITLES.has(key) || index === all.length - 1);
  const [first, last] = [tokens[0], tokens.at(-1)];
  if (!first || !last || tokens.every(({ key }) => NO_VALUE.has(key) || key.length === 1)) return undefined;
  const words = tokens.filter(({ key }) => tokens.length === 1 || !PARTICLES.has(key));
  return fits(sentence, words, label, isData, lexicon) ? { start: first.start, end: last.end } : undefined;
}

const isGiven = ({ sort }: Token) => sort === "given" || sort === "givenWord";
const isKnown = (token: Token) => isGiven(token) || token.sort === "family" || token.sort === "familyWord";
const isPlain = ({ sort }: Token) => sort === "word" || sort === "listedWord";

/** `isData` is false for a bare word in source code, which is a type or a variable. */
function fits(written: string, words: Token[], label: NameLabel, isData: boolean, lexicon: Lexicon): boolean {
  const isLower = ({ start }: Token) => /\p{Ll}/u.test(written.charAt(start));
  const [first, second] = words;
  if (!first) return false;
  if (words.some(isLower)) return isData && words.every(isLower) && fitsInLowerCase(words, label);
  if (label === "name") return isData ? !second || words.some(({ sort }) => sort !== "word") : words.some(isKnown);
  if (!second) return isData && fitsAlone(first, label);

  const hasHead = words.slice(1).some(({ key }) => HEADS.has(key));
  if (hasHead && !(words.length === 2 && isGiven(first) && isKnown(second))) return false;
  if (label === "person") {
    if (first.key === "the" || words.every(isPlain)) return false;
    return words.some(isKnown) || words.every(({ sort }) => sort !== "word");
  }
  const [run = []] = runsIn(written, lexicon);
  const [candidate] = candidatesIn(run, written, lexicon);
  if (!candidate || candidate.isCrowded || candidate.words.length < 2) return false;
  // Unknown words under `name` are as often a product, or a phrase in another language.
  if (label === "any" && !words.some(isKnown)) return words.length === 2 && candidate.weight >= ENOUGH;
  const isBacked = label === "party" || words.some((word) => isKnown(word) && !(word.traits & Trait.commonWord));
  return candidate.weight >= ENOUGH - (isBacked ? 1 : 0);
}

function fitsInLowerCase(words: Token[], label: NameLabel): boolean {
  if (words.length > 3) return false;
  if (label === "name") return words.every((word) => !isPlain(word) && !nameLabelOf(word.key));
  // One word is a handle.
  const isName = ({ sort }: Token) => sort === "given" || sort === "family";
  return words.length > 1 && words.some(isName) && !words.some(isPlain);
}

function fitsAlone(word: Token, label: NameLabel): boolean {
  const { sort, traits, key, isCapitals } = word;
  if (traits & (Trait.brand | Trait.place | Trait.otherProper)) return label === "person" && isGiven(word);
  if (label === "person") return !isPlain(word) && (!isCapitals || isKnown(word));
  if (isCapitals || key.length <= 2) return false;
  return label === "party" ? isGiven(word) : sort === "given" && (traits & Trait.usualGiven) !== 0;
}

/** Scripts without capitals. Under a label that may also name a thing, it must start with a known surname. */
function isUncasedName(written: string, label: NameLabel, lexicon: Lexicon): boolean {
  if (label === "name") return true;
  if (nameLabelOf(written) || /会社|チーム|[部課]$/.test(written)) return false;
  if (label === "person") return true;
  const [first = ""] = written.split(/[ \u3000]/);
  return (
    written.length <= 7 &&
    [first, written.slice(0, 2), written.slice(0, 3)].some(
      (start) => start.length > 1 && lexicon.of(start) & Trait.family,
    )
  );
}
