import { mkdir, readFile, realpath, rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import { z } from "zod";
import { appendLine, fileStem, recordsFromEnd, replaceFile, unlessMissing } from "./files.ts";
import { Store, type Backend, type Item, type LogEntry, type StoreSettings } from "./store.ts";
import { Table } from "./table.ts";

/** For one process at a time. A write has reached the operating system when its promise resolves. */
export class FileStore extends Store {
  constructor(path = ".gatehouse-sdk", settings?: StoreSettings) {
    const folder = resolve(path);
    super(() => fileBackend(folder), settings);
  }
}

/** Stores on one folder share their state, so that none reads stale items or writes over another's. */
const openFolders = new Map<string, { users: number; namespaces: Map<string, NamespaceFiles> }>();

async function fileBackend(path: string): Promise<Backend> {
  await mkdir(path, { recursive: true, mode: 0o700 });
  const folder = await realpath(path);
  const shared = openFolders.get(folder) ?? { users: 0, namespaces: new Map<string, NamespaceFiles>() };
  openFolders.set(folder, shared);
  shared.users++;

  const { namespaces } = shared;
  function files(namespace: string): NamespaceFiles {
    const known = namespaces.get(namespace) ?? new NamespaceFiles(join(folder, fileStem(namespace)));
    namespaces.set(namespace, known);
    return known;
  }
  return {
    put: (namespace, item) => files(namespace).put(item),
    find: (namespace, key) => files(namespace).withTable((table) => table.find(key)?.json),
    remove: (namespace, key) => files(namespace).remove(key),
    items: (namespace, prefix) => files(namespace).withTable((table) => table.live(prefix)),
    append: (namespace, json) => files(namespace).append(json),
    log: (namespace) => files(namespace).log(),
    async close() {
      try {
        for (const namespace of namespaces.values()) await namespace.close();
      } finally {
        if (--shared.users === 0) openFolders.delete(folder);
      }
    },
  };
}

/** One without a value is a deletion. */
const changeSchema = z.object({ key: z.string(), value: z.unknown().optional(), expiresAt: z.number().nullish() });
const MIN_JOURNAL_LINES = 256;

/**
 * `NAME.json` holds the items, and `NAME.journal.jsonl` the changes since it was written, so a write costs the same
 * in a namespace of any size. Replaying a journal twice does no harm, which makes a crash at any point safe.
 */
class NamespaceFiles {
  readonly #snapshot: string;
  readonly #journal: string;
  readonly #log: string;
  #table: Table | undefined;
  #journalLines = 0;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(stem: string) {
    this.#snapshot = `${stem}.json`;
    this.#journal = `${stem}.journal.jsonl`;
    this.#log = `${stem}.log.jsonl`;
  }

  withTable<T>(work: (table: Table) => T | Promise<T>): Promise<T> {
    return this.#inTurn(async () => work((this.#table ??= await this.#load())));
  }

  put(item: Item): Promise<void> {
    return this.withTable(async (table) => {
      await this.#record(table, itemLine(item));
      table.put(item);
    });
  }

  remove(key: string): Promise<boolean> {
    return this.withTable(async (table) => {
      if (table.find(key)) await this.#record(table, JSON.stringify({ key }));
      return table.remove(key);
    });
  }

  append(json: string): Promise<void> {
    return this.#inTurn(() => appendLine(this.#log, json));
  }

  async *log(): AsyncGenerator<LogEntry> {
    await this.#queue;
    for await (const record of recordsFromEnd(this.#log)) if (typeof record._ts === "number") yield record as LogEntry;
  }

  async close(): Promise<void> {
    if (this.#journalLines > 0) await this.#inTurn(() => this.#compact());
  }

  async #record(table: Table, line: string): Promise<void> {
    if (this.#journalLines >= MIN_JOURNAL_LINES + 2 * table.size) await this.#compact();
    await appendLine(this.#journal, line);
    this.#journalLines++;
  }

  async #compact(): Promise<void> {
    // From the files, so that what an overlapping process wrote, as during a restart, is kept.
    const table = await this.#load();
    await replaceFile(this.#snapshot, `[\n${table.live().map(itemLine).join(",\n")}\n]\n`);
    await rm(this.#journal, { force: true });
    this.#journalLines = 0;
  }

  async #load(): Promise<Table> {
    const text = await unlessMissing(readFile(this.#snapshot, "utf8"));
    const journal = [];
    for await (const record of recordsFromEnd(this.#journal)) journal.push(record);

    let changes;
    try {
      // `trim` also drops the byte order mark that some editors add.
      changes = z.array(changeSchema).parse([...JSON.parse(text?.trim() ?? "[]"), ...journal.reverse()]);
    } catch (cause) {
      throw new Error(`${this.#snapshot} or its journal is damaged. Repair or remove it`, { cause });
    }
    const table = new Table();
    for (const { key, value, expiresAt } of changes) {
      if (value === undefined) table.remove(key);
      else table.put({ key, json: JSON.stringify(value), expiresAt: expiresAt ?? null });
    }
    this.#journalLines = journal.length;
    return table;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }
}

function itemLine({ key, json, expiresAt }: Item): string {
  return `{"key":${JSON.stringify(key)},"value":${json},"expiresAt":${JSON.stringify(expiresAt)}}`;
}
