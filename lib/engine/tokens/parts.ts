import type { Range } from "@/lib/engine/text/spans";
import { continues, folded } from "./echoes";
import type { Kept } from "./spelling";

/** Fewer characters in a row than this say nothing of a value. */
const RUN = 4;
const LETTER_OR_DIGIT = /[\p{L}\p{N}]/u;

export interface Part {
  readonly text: string;
  /** The token of the value that it was taken from. */
  readonly of: string;
}

/** Finds the words of restored values that code has copied out of them, such as what stands before an `@`. */
export class Parts {
  /** For each run of characters, the token of the first value that holds it. */
  readonly #secret = new Map<string, string>();
  readonly #typed = new Set<string>();

  /** What the agent has `typed` itself is no secret from it, even if a value holds the same word. */
  constructor(values: ReadonlyMap<string, Kept>, typed: Iterable<string>) {
    for (const [token, { value }] of values) {
      for (const run of runsOf(value)) if (!this.#secret.has(run)) this.#secret.set(run, token);
    }
    for (const text of typed) for (const run of runsOf(text)) if (this.#secret.has(run)) this.#typed.add(run);
  }

  in(text: string): Part[] {
    const lower = folded(text);
    const runAt = (at: number) => lower.slice(at, at + RUN);
    const parts: Part[] = [];
    for (let at = 0; at + RUN <= text.length; at++) {
      const from = at;
      while (this.#secret.has(runAt(at))) at++;
      if (at === from) continue;
      const { start, end } = wholeWords(text, { start: from, end: at + RUN - 1 });
      let telling = start;
      while (telling + RUN <= end && this.#typed.has(runAt(telling))) telling++;
      const of = telling + RUN <= end && this.#secret.get(runAt(telling));
      if (of) parts.push({ text: text.slice(start, end), of });
    }
    return parts;
  }
}

function* runsOf(text: string): Generator<string> {
  const lower = folded(text);
  for (let at = 0; at + RUN <= lower.length; at++) yield lower.slice(at, at + RUN);
}

/** Letters that a longer word happens to share with a value are no copy. */
function wholeWords(text: string, { start, end }: Range): Range {
  const isEdge = (at: number, beside: number) => LETTER_OR_DIGIT.test(text.charAt(at)) && !continues(text, at, beside);
  while (start < end && !isEdge(start, start - 1)) start++;
  while (start < end && !isEdge(end - 1, end)) end--;
  return { start, end };
}
