import { matchAt } from "@/lib/engine/patterns/pii/matching";

/** The rest of a JSON key that has no value to find. */
const KEY_OF_NOTHING = /\w{0,24}": ?(?:null|true|false|""|\[\])(?=\s{0,16}[,}])/y;

const escape = (text: string) => text.replace(/[.()]/g, "\\$&").replaceAll("_", "[ _-]?");

/**
 * A quick search for parts of words, in any case, which reads every clean call. A stem of three Latin letters is part
 * of too many words, and counts only as a whole one.
 */
export class Stems {
  readonly #regex: RegExp;

  /** `list` is in lower case and set apart by white space. `_` is a space, `_`, `-` or nothing. */
  constructor(readonly list: string) {
    // Grouped by their first letter, the alternatives are tried twice as fast.
    const rests = new Map<string, string[]>();
    for (const stem of list
      .trim()
      .split(/\s+/)
      .sort((a, b) => b.length - a.length)) {
      rests.set(stem.charAt(0), [...(rests.get(stem.charAt(0)) ?? []), escape(stem.slice(1))]);
    }
    this.#regex = new RegExp([...rests].map(([first, rest]) => `${first}(?:${rest.join("|")})`).join("|"), "gi");
  }

  test(text: string): boolean {
    this.#regex.lastIndex = 0;
    for (let match; (match = this.#regex.exec(text));) {
      const { 0: stem, index } = match;
      if (matchAt(KEY_OF_NOTHING, text, index + stem.length)) continue;
      if (!/^[a-z]{3}$/i.test(stem)) return true;
      // After a backslash, the letter before the stem is an escape.
      const isJoined = /(?<!\\)[a-z]{2}$/.test(text.slice(Math.max(0, index - 2), index + 1));
      if (!isJoined && !/[a-z]/.test(text.charAt(index + 3))) return true;
      this.#regex.lastIndex = index + 1;
    }
    return false;
  }
}
