import { isDeepStrictEqual } from "node:util";
import { isRecord, requireInteger, requireNumber } from "../values.ts";

export interface QueryOptions {
  /** Default 100. */
  limit?: number;
  offset?: number;
  /** Both ends are included. */
  since?: Date;
  until?: Date;
  /** Top-level fields that must be equal. */
  filter?: Record<string, unknown>;
}

export interface LogEntry {
  [field: string]: unknown;
  /** When it was appended, in milliseconds since the epoch. */
  _ts: number;
}

/** Values are stored as JSON, so what comes back is always a copy. */
export interface StorageAdapter {
  init(): Promise<void>;
  /** `ttl` is in seconds, and 0 means no expiry. */
  set(namespace: string, key: string, value: unknown, ttl?: number): Promise<void>;
  get<T = unknown>(namespace: string, key: string): Promise<T | null>;
  delete(namespace: string, key: string): Promise<boolean>;
  /** Keys in the order in which they were first set. */
  list(namespace: string, prefix?: string): Promise<string[]>;
  entries<T = unknown>(namespace: string, prefix?: string): Promise<{ key: string; value: T }[]>;
  append(namespace: string, entry: object): Promise<void>;
  /** Newest first. */
  query(namespace: string, options?: QueryOptions): Promise<LogEntry[]>;
  close(): Promise<void>;
}

export interface StoreSettings {
  /** Seconds, for a `set` that gives none. 0 means no expiry. */
  defaultTtl?: number;
}

export interface Item {
  readonly key: string;
  readonly json: string;
  readonly expiresAt: number | null;
}

/** Where a store keeps its text. It gets checked input only, and gives back no expired item. */
export interface Backend {
  put(namespace: string, item: Item): Promise<void>;
  find(namespace: string, key: string): Promise<string | undefined>;
  remove(namespace: string, key: string): Promise<boolean>;
  items(namespace: string, prefix: string): Promise<Omit<Item, "expiresAt">[]>;
  append(namespace: string, json: string, time: number): Promise<void>;
  /** Newest first. May leave out what lies outside the range. */
  log(namespace: string, range: { since: number; until: number }): AsyncIterable<LogEntry> | Iterable<LogEntry>;
  close(): Promise<void>;
}

const MAX_BYTES = { namespace: 255, key: 2048, prefix: 2048 };

/** The rules that all stores share. It opens its backend on first use, and again after `close`. */
export class Store implements StorageAdapter {
  readonly #defaultTtl: number;
  readonly #open: () => Promise<Backend>;
  readonly #running = new Set<Promise<unknown>>();
  #backend: Promise<Backend> | undefined;
  #closing: Promise<void> = Promise.resolve();

  constructor(open: () => Promise<Backend>, { defaultTtl = 0 }: StoreSettings = {}) {
    this.#open = open;
    this.#defaultTtl = requireNumber("defaultTtl", defaultTtl, 0);
  }

  init(): Promise<void> {
    return this.#use({}, async () => {});
  }

  async set(namespace: string, key: string, value: unknown, ttl = this.#defaultTtl): Promise<void> {
    const json = JSON.stringify(value) as string | undefined;
    if (json === undefined) throw new TypeError(`A value of type ${typeof value} cannot be stored`);
    const expiresAt = requireNumber("ttl", ttl, 0) === 0 ? null : Date.now() + ttl * 1000;
    await this.#use({ namespace, key }, (backend) => backend.put(namespace, { key, json, expiresAt }));
  }

  async get<T = unknown>(namespace: string, key: string): Promise<T | null> {
    const json = await this.#use({ namespace, key }, (backend) => backend.find(namespace, key));
    return JSON.parse(json ?? "null") as T | null;
  }

  delete(namespace: string, key: string): Promise<boolean> {
    return this.#use({ namespace, key }, (backend) => backend.remove(namespace, key));
  }

  async list(namespace: string, prefix = ""): Promise<string[]> {
    const items = await this.#use({ namespace, prefix }, (backend) => backend.items(namespace, prefix));
    return items.map(({ key }) => key);
  }

  async entries<T = unknown>(namespace: string, prefix = ""): Promise<{ key: string; value: T }[]> {
    const items = await this.#use({ namespace, prefix }, (backend) => backend.items(namespace, prefix));
    return items.map(({ key, json }) => ({ key, value: JSON.parse(json) as T }));
  }

  async append(namespace: string, entry: object): Promise<void> {
    const fields: unknown = JSON.parse(JSON.stringify(entry) ?? "null");
    if (!isRecord(fields)) throw new TypeError("A log entry must be an object");
    const time = Date.now();
    await this.#use({ namespace }, (backend) =>
      backend.append(namespace, JSON.stringify({ ...fields, _ts: time }), time),
    );
  }

  async query(namespace: string, options: QueryOptions = {}): Promise<LogEntry[]> {
    const limit = requireInteger("limit", options.limit ?? 100, 0);
    let toSkip = requireInteger("offset", options.offset ?? 0, 0);
    const range = { since: timeOf("since", options.since, -Infinity), until: timeOf("until", options.until, Infinity) };
    const wanted = Object.entries(JSON.parse(JSON.stringify(options.filter ?? {})) as Record<string, unknown>);

    return this.#use({ namespace }, async (backend) => {
      const found: LogEntry[] = [];
      if (limit === 0) return found;
      for await (const entry of backend.log(namespace, range)) {
        if (entry._ts < range.since || entry._ts > range.until) continue;
        if (!wanted.every(([field, value]) => isDeepStrictEqual(entry[field], value)) || toSkip-- > 0) continue;
        if (found.push(entry) === limit) break;
      }
      return found;
    });
  }

  /** Waits for the operations under way. */
  close(): Promise<void> {
    const backend = this.#backend;
    if (!backend) return this.#closing;
    this.#backend = undefined;
    const closed = Promise.allSettled(this.#running).then(() =>
      backend.then(
        (open) => open.close(),
        () => {},
      ),
    );
    this.#closing = closed.catch(() => {});
    return closed;
  }

  async #use<T>(names: Partial<Record<keyof typeof MAX_BYTES, string>>, work: (backend: Backend) => Promise<T>) {
    for (const [kind, name] of Object.entries(names)) checkName(kind as keyof typeof MAX_BYTES, name);
    const backend = (this.#backend ??= this.#closing.then(this.#open));
    const running = backend.then(work, (error: unknown) => {
      if (this.#backend === backend) this.#backend = undefined;
      throw error;
    });
    this.#running.add(running);
    return running.finally(() => this.#running.delete(running));
  }
}

function checkName(kind: keyof typeof MAX_BYTES, name: string): void {
  if (typeof name !== "string") throw new TypeError(`A ${kind} must be a string`);
  if (kind === "namespace" && name === "") throw new TypeError("A namespace must not be empty");
  if (Buffer.byteLength(name) > MAX_BYTES[kind])
    throw new RangeError(`A ${kind} is limited to ${MAX_BYTES[kind]} bytes`);
  if (name.includes("\0") || !name.isWellFormed())
    throw new TypeError(`A ${kind} must not hold NUL or a lone surrogate`);
}

function timeOf(name: string, date: Date | undefined, fallback: number): number {
  const time = date === undefined ? fallback : new Date(date).getTime();
  if (Number.isNaN(time)) throw new RangeError(`${name} is not a valid date`);
  return time;
}
