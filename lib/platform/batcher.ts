interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

interface BatcherOptions<Item, Result> {
  /** Writes all of the items or none. Gives each item's result, in order, if they have any. */
  write(items: Item[]): Promise<readonly Result[] | undefined>;
  maxBatch: number;
  /** Whether an error can be one item's fault. The batch is then written again item by item. */
  mayBlameOneItem?(error: unknown): boolean;
}

/** Group commit: what arrives while one write is under way goes out together in the next. */
export class Batcher<Item, Result = undefined> {
  readonly #options: BatcherOptions<Item, Result>;
  readonly #queue: Waiting<Item, Result>[] = [];
  #writing: Promise<void> | undefined;
  #wasCrowded = false;

  constructor(options: BatcherOptions<Item, Result>) {
    this.#options = options;
  }

  /** Resolves when the item is committed. */
  add(item: Item): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ item, resolve, reject });
      this.#writing ??= this.#writeQueue();
    });
  }

  async idle(): Promise<void> {
    await this.#writing;
  }

  async #writeQueue(): Promise<void> {
    // Under load, lets the other requests that are ready in this turn of the event loop join. A lone caller does not wait.
    await (this.#wasCrowded ? new Promise(setImmediate) : undefined);
    let written = 0;
    while (this.#queue.length > 0) {
      const batch = this.#queue.splice(0, this.#options.maxBatch);
      written += batch.length;
      await this.#write(batch);
    }
    this.#wasCrowded = written > 1;
    this.#writing = undefined;
  }

  async #write(batch: Waiting<Item, Result>[]): Promise<void> {
    try {
      const results = await this.#options.write(batch.map(({ item }) => item));
      batch.forEach(({ resolve }, index) => resolve(results?.[index] as Result));
    } catch (error) {
      const isOneItem = this.#options.mayBlameOneItem?.(error);
      if (isOneItem && batch.length > 1) {
        for (const waiting of batch) await this.#write([waiting]);
        return;
      }
      // When the store is away, those behind would each wait out a timeout only to fail the same way.
      for (const { reject } of isOneItem ? batch : [...batch, ...this.#queue.splice(0)]) reject(error);
    }
  }
}
