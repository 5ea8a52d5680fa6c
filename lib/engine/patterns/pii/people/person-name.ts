import type { Passage } from "@/lib/engine/reading";
import { underLabel } from "@/lib/engine/text/labelled-value";
import type { Range } from "@/lib/engine/text/spans";
import type { Found, Kind } from "@/lib/engine/patterns/pii/kind";
import { codeTest } from "./code-test";
import { loadLexicon, Trait, type Lexicon } from "./lexicon";
import { meaningOf, NAME_LABELS } from "./name-labels";
import { findJapaneseNames } from "./names-in-japanese";
import { findLowerCaseNames } from "./names-in-lower-case";
import { findCapitalisedNames } from "./names-in-prose";
import { namesInCards, namesUnder } from "./names-under-labels";
import { fold } from "./words";

/** A longer value under `company` is a description, which may well mention people. */
const MAX_THING_LENGTH = 60;
const AROUND = 12;
const AMBIGUOUS = Trait.word | Trait.rareWord | Trait.place | Trait.brand | Trait.otherProper;

export const PERSON_NAME: Kind = {
  type: "person_name",
  placeholder: "[NAME_REDACTED]",
  // Most values of a payload are ids, numbers and single words in lower case.
  hint: /[A-Z][a-zA-Z'.]|[^\0-\x7f]|[a-z.] [a-z]|\\u/,
  labels: NAME_LABELS,
  compile() {
    const lexicon = loadLexicon();
    return (passage) => findNames(passage, lexicon).map((name) => keptInPlace(passage, name, lexicon));
  },
};

function findNames(passage: Passage, lexicon: Lexicon): Range[] {
  const { text, values } = passage;
  // Only at the value's start: "Company: Acme, ask for Helen Okoro" still names a person.
  const isThing = ({ start }: Range) =>
    passage
      .labelsAt(start)
      .some(
        (value) =>
          start - value.start <= 1 && value.end - start <= MAX_THING_LENGTH && meaningOf(value, passage) === "thing",
      );
  const isCode = codeTest(text);
  const labelled = values.flatMap((value) => namesUnder(passage, value, isCode, lexicon)).concat(namesInCards(text));
  return findCapitalisedNames(text, lexicon, labelled)
    .concat(findLowerCaseNames(text, lexicon), findJapaneseNames(text, lexicon))
    .filter((name) => !isThing(name))
    .concat(labelled);
}

/** Copies of "Mark", "May" or 森 are mostly no names. */
function keptInPlace(passage: Passage, { start, end }: Range, lexicon: Lexicon): Found {
  const { text } = passage;
  const name = text.slice(start, end);
  if (!(lexicon.of(fold(name)) & AMBIGUOUS)) return { start, end };
  // A value by itself has no words around it.
  const own = name === text.trim() && passage.labelsAt(start).find(({ isOuter }) => !isOuter);
  if (own) return { start, end, onlyAs: underLabel(own.label, name) };
  return { start, end, onlyAs: text.slice(Math.max(0, start - AROUND), end + AROUND) };
}
