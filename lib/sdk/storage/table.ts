import type { Item } from "./store.ts";

const FIRST_SWEEP = 64;

/** One namespace's items, in memory. */
export class Table {
  readonly #items = new Map<string, Item>();
  #sweepAt = FIRST_SWEEP;

  get size(): number {
    return this.#items.size;
  }

  put(item: Item): void {
    if (!this.find(item.key)) this.#items.delete(item.key);
    this.#items.set(item.key, item);
    // Keys that are never read again must go too. Sweeping at each doubling keeps the cost constant per write.
    if (this.#items.size >= this.#sweepAt) this.#sweepAt = FIRST_SWEEP + 2 * this.live().length;
  }

  find(key: string): Item | undefined {
    const item = this.#items.get(key);
    if (!item || item.expiresAt === null || item.expiresAt > Date.now()) return item;
    this.#items.delete(key);
    return undefined;
  }

  remove(key: string): boolean {
    return this.find(key) !== undefined && this.#items.delete(key);
  }

  live(prefix = ""): Item[] {
    return [...this.#items.values()].filter(({ key }) => key.startsWith(prefix) && this.find(key));
  }
}
