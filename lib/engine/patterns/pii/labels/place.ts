import type { Labelled, Passage } from "@/lib/engine/reading";
import type { Range } from "@/lib/engine/text/spans";
import { wordsOf, type Label } from "./label";

const REACH = 56;
/** A longer value is a text, and its label says little about one number in it. */
const LONGEST_VALUE = 200;
/** What may stand beside a number in a value that is still just that number, such as a prefix or a unit. */
const TRIMMINGS = 12;
/** A full stop after a short word is taken for that of an abbreviation, as in "Tel." and "No.". A question labels its answer. */
const CLAUSE_END = /[,;|!。、]|\?(?! *$)|(?<=\p{L}{5}|\d)\.\s/gu;
const LABEL_LINE = /(?:^|\n)(?:[^\n\d]*:|[ \t]*[\p{L}_]+)[ \t\r]*\n[ \t]*$/u;

const isOwn = ({ start, end, isOuter }: Labelled) => !isOuter && end - start <= LONGEST_VALUE;

/** What is said about one stretch of a passage: its labels, and the words before it. */
export class Place {
  #words: string | undefined;
  #labels: readonly Labelled[] | undefined;

  constructor(
    private readonly passage: Passage,
    private readonly range: Range,
  ) {}

  /** The words before it on its line, or those of a label that has the line above to itself. A clause ends in ` , `. */
  get words(): string {
    if (this.#words !== undefined) return this.#words;
    const { start } = this.range;
    const before = this.passage.text.slice(Math.max(0, start - REACH), start);
    const line = before.slice(before.lastIndexOf("\n") + 1);
    const said = line.trim() ? line : (LABEL_LINE.exec(before)?.[0] ?? "");
    return (this.#words = /[^\d\s.,:-]/.test(said) ? wordsOf(said.replace(CLAUSE_END, " , ")) : "");
  }

  follows(label: Label): boolean {
    return this.words !== "" && label.ends(this.words);
  }

  /** It is in a value with this label. */
  isUnder(label: Label): boolean {
    return this.#someLabel(label, isOwn);
  }

  /** Like `isUnder`, and the value has not gone on to something else, as `DOB 7/3/2014 seen 9/3/2026` does. */
  leadsValueOf(label: Label): boolean {
    const hasMovedOn = ({ start }: Labelled) => /\d\W+\p{L}{3}/u.test(this.passage.text.slice(start, this.range.start));
    return this.#someLabel(label, (value) => isOwn(value) && !hasMovedOn(value));
  }

  /** It is in something with this label, under another name. */
  isInside(label: Label): boolean {
    return this.#someLabel(label, ({ isOuter }) => isOuter === true);
  }

  isNamed(label: Label): boolean {
    return this.follows(label) || this.isUnder(label);
  }

  /** Stricter than `isNamed`, for a label that lets a value pass: it must speak of this very stretch. */
  isRuledOutBy(label: Label): boolean {
    const longest = this.range.end - this.range.start + TRIMMINGS;
    // In `Dana,order,4111…` the word before the comma is as likely a value as a label.
    const isNextCell = ({ label, start }: Labelled) =>
      this.passage.text.startsWith(`${label},`, start - label.length - 1);
    return (
      this.follows(label) ||
      this.#someLabel(label, (value) => !value.isOuter && value.end - value.start <= longest && !isNextCell(value))
    );
  }

  #someLabel(label: Label, counts: (value: Labelled) => boolean): boolean {
    this.#labels ??= this.passage.labelsAt(this.range.start);
    return this.#labels.some((value) => counts(value) && label.has(value.label));
  }
}
