import type { Range, Span } from "@/lib/engine/text/spans";

/** The labels that a finder cares about: keys, column headings, the words before a colon. */
export interface Vocabulary {
  /** A quick look at a text of any length. False promises that no part of it is one of the labels. */
  mayBeIn(text: string): boolean;
  /** Asked of a label as it is written, and then without its path, unit or suffix. Of a phrase, the longest end first. */
  has(label: string): boolean;
}

/** Where a value stands, and what names it. */
export interface Labelled extends Range {
  /** In the form that the vocabulary knew. */
  readonly label: string;
  /** The label names something that holds the value under another name, as `phone` does in `{phone: {home: …}}`. */
  readonly isOuter?: boolean;
}

/** A piece of a payload as a person would read it: decoded, and free of JSON's escapes. */
export interface Passage {
  readonly text: string;
  readonly isKey: boolean;
  /** Every value with a label of the vocabulary. One may have several labels, and one may hold another. */
  readonly values: readonly Labelled[];
  /** The values that hold this offset. */
  labelsAt(offset: number): readonly Labelled[];
}

/** What a pattern looks for. The reading decodes the payload, finds the labels and writes the replacements back. */
export interface Finder {
  readonly vocabulary?: Vocabulary;
  /**
   * A quick look at decoded text, which may be JSON. False promises that `find` has nothing in it, unless it stands
   * under a label for which this is true.
   */
  mayMatch(text: string): boolean;
  /** Nothing is found in a payload unless one of its texts, once decoded, matches this. */
  readonly needs?: RegExp;
  /** Spans may overlap. */
  find?(passage: Passage): Span[];
  /** Instead of `find`: what is to stand in place of a labelled value, whatever it is made of. Undefined leaves it. */
  replaceValue?(label: string, value: string): string | undefined;
  /** Told of a label that heads data whose values could not be found. */
  unlocated?(label: string): void;
  /** Also looks at each text that was decoded as it is written, for what is known in that form. */
  readonly asWritten?: Finder;
  /** Stands in place of a text that is encoded too many times over. Without it, such a text throws. */
  readonly unreadable?: string;
  /**
   * Given each whole text as it is written, also one inside base64, with what was found in it.
   * Gives the merged spans to apply.
   */
  across?(text: string, found: Span[]): Span[];
}

/** A text by itself, as the value of `label` if one is given. */
export function passageOf(text: string, label?: string, isKey = false): Passage {
  const values = label === undefined ? [] : [{ label, start: 0, end: text.length }];
  return { text, isKey, values, labelsAt: () => values };
}
