import type { PiiDetectionOptions, PiiType } from "@/lib/contracts/hooks/patterns/pii-detection";
import type { Passage, Vocabulary } from "@/lib/engine/reading";
import type { Range } from "@/lib/engine/text/spans";

export interface Found extends Range {
  /**
   * Set when the value is also an ordinary word, whose copies elsewhere must stay. This is what it is known by where
   * it stood: the value with the words around it, or with its label from `underLabel`.
   */
  readonly onlyAs?: string;
}

/** `time` is that of the call. Ranges may overlap. */
export type Detector = (passage: Passage, time: number) => Found[];

export type Hint = Pick<RegExp, "test">;

/** One type of personal data. */
export interface Kind {
  readonly type: PiiType;
  readonly placeholder: string;
  /** A quick look at text, which may be JSON. Left out, every text is searched. */
  readonly hint?: Hint | ((options: PiiDetectionOptions) => Hint);
  /**
   * Labels that name such a value. A text that holds one or stands under one is searched whatever `hint` says.
   * A passage lists the values of all kinds' labels, so a detector checks that a label is its own.
   */
  readonly labels?: Vocabulary;
  /** Labels that only help to judge what has the right form, most often by ruling it out. */
  readonly otherLabels?: readonly Vocabulary[];
  /** Finds, in a whole text as it is written, the parts of a value that is spread over several strings. */
  readonly acrossValues?: (text: string) => Range[];
  /** Called once for a hook that looks for this type, when it is compiled. The place to load a library. */
  compile(options: PiiDetectionOptions): Detector;
}
