import { lastAtOrBefore } from "./decoding/decoded";
import type { Labelled } from "./finder";

const NONE: readonly never[] = [];
/** No real value has more labels than this, counting those of what holds it. */
const MAX_AROUND = 24;

/** Finds the values at a place in a text, among many. */
export class ValueIndex<Value extends Labelled = Labelled> {
  readonly values: readonly Value[];
  readonly #starts: number[];
  /** For each, the last one before it that has not ended where it starts. */
  readonly #around: number[] = [];

  constructor(values: readonly Value[]) {
    this.values = values.toSorted((a, b) => a.start - b.start || b.end - a.end);
    this.#starts = this.values.map(({ start }) => start);
    this.values.forEach(({ start }, index) => {
      let around = index - 1;
      while (around >= 0 && (this.values[around] as Value).end <= start) around = this.#around[around] as number;
      this.#around.push(around);
    });
  }

  /** The innermost first. */
  at(offset: number): readonly Value[] {
    let found: Value[] | undefined;
    let index = lastAtOrBefore(this.#starts, offset);
    for (let steps = 0; index >= 0 && steps < MAX_AROUND; index = this.#around[index] as number, steps++) {
      const value = this.values[index] as Value;
      if (value.end > offset) (found ??= []).push(value);
    }
    return found ?? NONE;
  }

  /** All that overlap the range. */
  within(start: number, end: number): readonly Value[] {
    if (this.values.length === 0) return NONE;
    const [from, to] = [lastAtOrBefore(this.#starts, start), lastAtOrBefore(this.#starts, end - 1)];
    return to > from ? this.at(start).concat(this.values.slice(from + 1, to + 1)) : this.at(start);
  }
}
