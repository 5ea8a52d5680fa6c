export class UnreadableLine extends Error {}

const MAX_LENGTH = 256 * 1024;
const MAX_WORK = 4 * MAX_LENGTH;
const MAX_DEPTH = 100;
/** The parser may go over a text once more for each of these, up to its own limit of nesting. */
const OPENER = /[$<>]\(|<</g;
const MAX_OPENERS = 256;
const OPENERS_PER_READING = 8;

/** Bounds the work on the lines that share it. Nested scripts are parsed at each level, and variables can double a text. */
export class Allowance {
  #work = MAX_WORK;
  #depth = 0;

  get isSpent(): boolean {
    return this.#work < 0;
  }

  spend(characters: number): void {
    if ((this.#work -= characters) < 0) throw new UnreadableLine("It nests or expands too much");
  }

  /** Before the parser is given a text, since it cannot be stopped. */
  spendOnParsing(source: string): void {
    if (source.length > MAX_LENGTH) throw new UnreadableLine(`It is longer than ${MAX_LENGTH} characters`);
    const openers = Math.min(source.match(OPENER)?.length ?? 0, MAX_OPENERS);
    this.spend((source.length + 16) * (1 + openers / OPENERS_PER_READING));
  }

  deeper(work: () => void): void {
    if (this.#depth >= MAX_DEPTH) throw new UnreadableLine("It nests too deeply");
    this.#depth++;
    try {
      work();
    } finally {
      this.#depth--;
    }
  }
}
