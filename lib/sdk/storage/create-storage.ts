import { FileStore } from "./file-store.ts";
import { MemoryStore } from "./memory-store.ts";
import { PostgresStore, type PostgresSettings } from "./postgres-store.ts";
import type { StorageAdapter, StoreSettings } from "./store.ts";

export type StoreOptions =
  | ({ type: "memory" } & StoreSettings)
  | ({ type: "file"; path?: string } & StoreSettings)
  | ({ type: "postgres"; url: string } & PostgresSettings);

/** Makes a store and opens it. */
export async function createStorage(options?: StoreOptions): Promise<StorageAdapter> {
  const store = storeFor(options);
  await store.init();
  return store;
}

export function storeFor(options: StoreOptions = { type: "memory" }): StorageAdapter {
  const type: string = options.type;
  if (options.type === "memory") return new MemoryStore(options);
  if (options.type === "file") return new FileStore(options.path, options);
  if (options.type === "postgres") return new PostgresStore(options.url, options);
  throw new TypeError(`Unknown storage type "${type}". Use memory, file or postgres`);
}
