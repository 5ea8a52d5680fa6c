import type { PiiDetectionOptions, PiiType } from "@/lib/contracts/hooks/patterns/pii-detection";
import type { Passage, Vocabulary } from "@/lib/engine/reading";
import type { Range } from "@/lib/engine/text/spans";

export interface Found extends Range {
  /**
   * Set when the value is also an ordinary word, whose copies elsewhere must stay. This is the value with the words
   * around it, by which it is known where it stood.
   */
  readonly onlyAs?: string;
}

/** `time` is that of the call. Ranges may overlap. */
export type Detector = (passage: Passage, time: number) => Found[];

/** One type of personal data. */
export interface Kind {
  readonly type: PiiType;
  readonly placeholder: string;
  /** A quick look at text, which may be JSON. Left out, every text is searched. */
  readonly hint?: Pick<RegExp, "test">;
  /**
   * Labels that name such a value. A text that holds one or stands under one is searched whatever `hint` says.
   * A passage lists the values of all kinds' labels, so a detector checks that a label is its own.
   */
  readonly labels?: Vocabulary;
  /** Called once for a hook that looks for this type, when it is compiled. The place to load a library. */
  compile(options: PiiDetectionOptions): Detector;
}
