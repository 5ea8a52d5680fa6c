import { GatehouseError } from "@/lib/contracts/errors";
import type { Database } from "@/lib/platform/database";

// Which server gave a user a link or an app. It is stored, because the client's next request may reach any replica.

const KEPT_MS = 30 * 24 * 3_600_000;

/** The first server to give a thing keeps it. Resolves to the keys that are this server's. */
export async function noteGiver(database: Database, server: string, keys: readonly string[]): Promise<Set<string>> {
  // In order, so that two calls cannot wait for each other's rows.
  const rows = await database.busyPrisma.$queryRaw<{ key: string }[]>`
    INSERT INTO mcp_givers AS given (key, server)
    SELECT DISTINCT key, ${server} FROM unnest(${keys}::text[]) AS key ORDER BY key
    ON CONFLICT (key) DO UPDATE SET given_at = now() WHERE given.server = excluded.server
    RETURNING key`;
  return new Set(rows.map(({ key }) => key));
}

/** The servers' names, by key. */
export async function giversOf(database: Database, keys: string[], withinMs = KEPT_MS): Promise<Map<string, string>> {
  if (keys.length === 0) return new Map();
  const where = { key: { in: keys }, givenAt: { gt: new Date(Date.now() - withinMs) } };
  const rows = await database.busyPrisma.mcpGiver.findMany({ where }).catch((cause) => {
    throw new GatehouseError("unavailable", "The database cannot be reached", { cause });
  });
  return new Map(rows.map(({ key, server }) => [key, server]));
}

export async function sweepGivers(database: Database): Promise<void> {
  await database.prisma.mcpGiver.deleteMany({ where: { givenAt: { lt: new Date(Date.now() - KEPT_MS) } } });
}
