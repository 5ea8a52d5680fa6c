/**
 * Finds any of many strings in one pass (Aho-Corasick). The tables are typed arrays,
 * because a large result can yield hundreds of thousands of values to look for.
 */
export class MultiSearch {
  /** An open-addressed table of nodes, found by their parent and their character. */
  readonly #slots: Int32Array;
  readonly #parent: Int32Array;
  readonly #char: Int32Array;
  /** The node for the longest proper suffix. */
  readonly #fallback: Int32Array;
  /** The nearest node, this one or a fallback, at which a string ends. */
  readonly #output: Int32Array;
  readonly #depth: Int32Array;
  /** By a character's low byte: whether a string may start with it. */
  readonly #starts: Int32Array;

  constructor(strings: readonly string[]) {
    const nodes = strings.reduce((sum, { length }) => sum + length, 1);
    const slots = 2 ** Math.ceil(Math.log2(nodes * 1.5));
    const memory = new Int32Array(5 * nodes + slots + 256);
    let used = 0;
    const take = (length: number) => memory.subarray(used, (used += length));
    this.#slots = take(slots);
    this.#parent = take(nodes);
    this.#char = take(nodes);
    this.#fallback = take(nodes);
    this.#output = take(nodes);
    this.#depth = take(nodes);
    this.#starts = take(256);
    this.#build(strings.toSorted((a, b) => b.length - a.length));
  }

  isIn(text: string): boolean {
    let node = 0;
    for (let at = 0; at < text.length && this.#output[node] === 0; at++) {
      const char = text.charCodeAt(at);
      if (node !== 0 || this.#starts[char & 0xff] !== 0) node = this.#advance(node, char);
    }
    return this.#output[node] !== 0;
  }

  /** At each place where strings end, offers them to `accept`, longest first, until it takes one. */
  search(text: string, accept: (start: number, end: number) => boolean): void {
    const starts = this.#starts;
    let node = 0;
    for (let at = 0; at < text.length; at++) {
      const char = text.charCodeAt(at);
      if (node === 0 && starts[char & 0xff] === 0) continue;
      node = this.#advance(node, char);
      let found = this.#output[node] as number;
      while (found !== 0 && !accept(at + 1 - (this.#depth[found] as number), at + 1)) {
        found = this.#output[this.#fallback[found] as number] as number;
      }
    }
  }

  /** Level by level, so that a node's fallback is complete before the node is made. */
  #build(longestFirst: readonly string[]): void {
    const reached = longestFirst.map(() => 0);
    let count = 0;
    for (let depth = 0; depth < (longestFirst[0]?.length ?? 0); depth++) {
      for (let index = 0; depth < (longestFirst[index]?.length ?? 0); index++) {
        const string = longestFirst[index] as string;
        const parent = reached[index] as number;
        const char = string.charCodeAt(depth);
        const slot = this.#slotOf(parent, char);
        let node = this.#slots[slot] as number;
        if (node === 0) {
          node = ++count;
          const fallback = parent === 0 ? 0 : this.#advance(this.#fallback[parent] as number, char);
          this.#slots[slot] = node;
          this.#parent[node] = parent;
          this.#char[node] = char;
          this.#fallback[node] = fallback;
          this.#output[node] = this.#output[fallback] as number;
          this.#depth[node] = depth + 1;
          if (parent === 0) this.#starts[char & 0xff] = 1;
        }
        if (depth + 1 === string.length) this.#output[node] = node;
        reached[index] = node;
      }
    }
  }

  #advance(from: number, char: number): number {
    for (let node = from; ; node = this.#fallback[node] as number) {
      const child = this.#slots[this.#slotOf(node, char)] as number;
      if (child !== 0 || node === 0) return child;
    }
  }

  /** The slot that holds this child, or the free one where it belongs. */
  #slotOf(parent: number, char: number): number {
    const mask = this.#slots.length - 1;
    const hash = Math.imul(parent, 0x9e3779b1) ^ Math.imul(char, 0x85ebca6b);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const node = this.#slots[slot] as number;
      if (node === 0 || (this.#parent[node] === parent && this.#char[node] === char)) return slot;
    }
  }
}
