import { PII_TYPES, type PiiDetectionOptions, type PiiType } from "@/lib/contracts/hooks/patterns/pii-detection";
import { tryPiiDetection } from "@/lib/engine/patterns/pii-detection";
import type { Range } from "@/lib/engine/text/spans";
import { typeOfLabel } from "./label-types";
import type { Sample } from "./labelled-set";

/** Of the findings, or of the labelled spans: how many there are, and how many the other side has too. */
export interface Tally {
  spans: number;
  matched: number;
  characters: number;
  matchedCharacters: number;
}

export interface Mistake extends Range {
  readonly kind: "missed" | "false alarm";
  readonly type: PiiType;
  readonly sample: Sample;
}

export interface Score {
  readonly types: readonly { readonly type: PiiType; readonly found: Tally; readonly labelled: Tally }[];
  /** How often each label occurs that has no type here. */
  readonly untyped: ReadonlyMap<string, number>;
  readonly mistakes: readonly Mistake[];
}

const emptyTally = (): Tally => ({ spans: 0, matched: 0, characters: 0, matchedCharacters: 0 });

export function scoreSamples(samples: readonly Sample[], options: PiiDetectionOptions): Score {
  const types = PII_TYPES.map((type) => ({ type, found: emptyTally(), labelled: emptyTally() }));
  const untyped = new Map<string, number>();
  const mistakes: Mistake[] = [];
  for (const sample of samples) {
    const { findings } = tryPiiDetection(sample.text, options, Date.now());
    const spans = sample.spans.map((span) => ({ ...span, type: typeOfLabel(span.label) }));
    for (const { label, type } of spans) if (!type) untyped.set(label, (untyped.get(label) ?? 0) + 1);

    for (const { type, ...tallies } of types) {
      const found = findings.filter((finding) => finding.type === type);
      const labelled = spans.filter((span) => span.type === type);
      for (const { start, end } of count(tallies.labelled, sample.text, labelled, found)) {
        mistakes.push({ kind: "missed", type, sample, start, end });
      }
      for (const { start, end } of count(tallies.found, sample.text, found, labelled)) {
        mistakes.push({ kind: "false alarm", type, sample, start, end });
      }
    }
  }
  return { types, untyped, mistakes };
}

/** Adds `ranges` to the tally, and gives those that none of `others` overlaps. */
function count(tally: Tally, text: string, ranges: readonly Range[], others: readonly Range[]): Range[] {
  if (ranges.length === 0) return [];
  const covered = new Uint8Array(text.length);
  for (const { start, end } of others) covered.fill(1, start, end);
  const unmatched = ranges.filter(({ start, end }) => !covered.subarray(start, end).includes(1));
  tally.spans += ranges.length;
  tally.matched += ranges.length - unmatched.length;
  for (const { start, end } of ranges) {
    // Sets differ on whether the space between a first name and a surname belongs to the name.
    for (const { index } of text.slice(start, end).matchAll(/[\p{L}\p{N}]/gu)) {
      tally.characters++;
      if (covered[start + index]) tally.matchedCharacters++;
    }
  }
  return unmatched;
}
