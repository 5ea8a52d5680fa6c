// People do not always type capitals in a chat.
import type { Range } from "@/lib/engine/text/spans";
import { codeTest } from "./code-test";
import { Trait, type Lexicon } from "./lexicon";
import { fold } from "./words";

const ADDRESSED =
  /\b(?:([Mm]y name is|[Mm]y name's|mrs?\.?)|[Hh]i|[Hh]ey|[Hh]ello|[Dd]ear|[Tt]hanks|[Tt]his is|[Ii]['’]?m|[Ii] am|ask|tell|ping|with|from|cc) (?=(\p{Ll}{2,20})(?: (\p{Ll}{2,20}))?(?![\p{L}\d_@(/-]|\.\w))/gu;
const ORDINARY = Trait.word | Trait.otherProper | Trait.place | Trait.brand;

export function findLowerCaseNames(text: string, lexicon: Lexicon): Range[] {
  const isCode = codeTest(text);
  const found: Range[] = [];
  for (const { 0: cue, 1: introduction, 2: first = "", 3: second, index } of text.matchAll(ADDRESSED)) {
    const given = lexicon.of(fold(first));
    const family = second ? lexicon.of(fold(second)) : ORDINARY;
    const hasSurname =
      family & Trait.family ? !(family & Trait.grammar) : family & Trait.listed && !(family & ORDINARY);
    const isName = introduction
      ? !(given & ORDINARY) || (given & Trait.usualGiven && !(given & Trait.grammar))
      : given & Trait.usualGiven &&
        !(given & ORDINARY) &&
        (hasSurname || (!(given & Trait.rareWord) && first.length > 3));
    if (!isName || isCode(index)) continue;
    const start = index + cue.length;
    found.push({ start, end: start + first.length + (second && hasSurname ? second.length + 1 : 0) });
  }
  return found;
}
