import type { ResourceView } from "@/lib/contracts";
import { GatehouseError, messageOf } from "@/lib/contracts/errors";
import type { CatalogEntry, ToolCatalog, ToolCatalogStatus } from "@/lib/contracts/hooks/tool-catalogs";
import type { Configured } from "@/lib/config";
import { storableText } from "@/lib/platform/database";
import { log } from "@/lib/platform/log";
import { repeat } from "@/lib/platform/repeat";
import { fetchCatalog } from "./fetch-catalog";

const CHECK_MS = 1000;

// Whichever replica moves `due_at` on does the fetch. A changed catalog is due at once.
const CLAIM = `
  INSERT INTO tool_catalog_listings AS listing (name, revision, due_at, tool_count, tools)
  VALUES ($1, $2, now() + $3 * interval '1 second', 0, '[]')
  ON CONFLICT (name) DO UPDATE SET revision = excluded.revision, due_at = excluded.due_at
  WHERE listing.revision < excluded.revision OR (listing.revision = excluded.revision AND ($4 OR listing.due_at <= now()))`;

/** Keeps a copy of each configured catalog, to browse and to pick from. No decision depends on it. */
export async function startToolCatalogs({ config, database, serving }: Configured) {
  const listings = database.prisma.toolCatalogListing;
  const stopper = new AbortController();
  const underWay = new Map<string, Promise<unknown>>();

  async function refresh(catalog: ResourceView<ToolCatalog>, force: boolean): Promise<void> {
    const { name, revision, interval_s } = catalog;
    const { rowCount } = await database.pool.query(CLAIM, [name, revision, interval_s, force]);
    if (!rowCount) return;
    const data = await fetchCatalog(catalog, stopper.signal).then(
      (tools) => ({ tools: JSON.stringify(tools), toolCount: tools.length, fetchedAt: new Date(), error: null }),
      (error: unknown) => (stopper.signal.aborted ? { dueAt: new Date(0) } : { error: storableText(messageOf(error)) }),
    );
    await listings.updateMany({ where: { name, revision }, data });
  }

  /** Not waited for, so that a slow catalog holds up no other. */
  async function refreshDue(): Promise<void> {
    for (const catalog of config.current.tool_catalogs.values()) {
      const key = `${catalog.name} ${catalog.revision}`;
      if (!catalog.enabled || underWay.has(key)) continue;
      const refreshed = refresh(catalog, false).catch((error: unknown) =>
        log.debug({ err: error }, "a tool catalog was not stored"),
      );
      underWay.set(
        key,
        refreshed.finally(() => underWay.delete(key)),
      );
    }
  }
  const timer = serving ? repeat("fetching tool catalogs", CHECK_MS, refreshDue) : undefined;

  return {
    async fetchNow(name: string): Promise<void> {
      const catalog = config.current.tool_catalogs.get(name);
      if (!catalog) throw new GatehouseError("not_found", `There is no tool catalog "${name}"`);
      await refresh(catalog, true);
    },

    /** Gives the status of a catalog by its name. */
    async statuses(): Promise<(name: string) => ToolCatalogStatus> {
      const rows = await listings.findMany({ omit: { tools: true } });
      return (name) => {
        const row = rows.find((each) => each.name === name);
        return {
          tool_count: row?.toolCount ?? 0,
          fetched_at: row?.fetchedAt?.toISOString() ?? null,
          error: row?.error ?? null,
        };
      };
    },

    /** Of one catalog, or of all. */
    async entries(catalog?: string): Promise<CatalogEntry[]> {
      const names = [...config.current.tool_catalogs.keys()].filter((name) => name === (catalog ?? name));
      const rows = await listings.findMany({ where: { name: { in: names } }, select: { tools: true } });
      return rows.flatMap(({ tools }) => JSON.parse(tools) as CatalogEntry[]);
    },

    async close() {
      stopper.abort();
      await timer?.stop();
      await Promise.all(underWay.values());
    },
  };
}
