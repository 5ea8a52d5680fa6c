import { Store, type Backend, type LogEntry, type StoreSettings } from "./store.ts";
import { Table } from "./table.ts";

/** Loses everything at `close` and when the process ends. */
export class MemoryStore extends Store {
  constructor(settings?: StoreSettings) {
    super(async () => memoryBackend(), settings);
  }
}

function memoryBackend(): Backend {
  const tables = new Map<string, Table>();
  const logs = new Map<string, string[]>();
  return {
    async put(namespace, item) {
      const table = tables.get(namespace) ?? new Table();
      tables.set(namespace, table);
      table.put(item);
    },
    find: async (namespace, key) => tables.get(namespace)?.find(key)?.json,
    remove: async (namespace, key) => tables.get(namespace)?.remove(key) ?? false,
    items: async (namespace, prefix) => tables.get(namespace)?.live(prefix) ?? [],
    async append(namespace, json) {
      const lines = logs.get(namespace) ?? [];
      logs.set(namespace, lines);
      lines.push(json);
    },
    *log(namespace) {
      const lines = logs.get(namespace) ?? [];
      for (let at = lines.length - 1; at >= 0; at--) yield JSON.parse(lines[at] as string) as LogEntry;
    },
    close: async () => {},
  };
}
