import { z } from "zod";
import type { Author } from "@/lib/config/author";
import type { Saved } from "@/lib/config/section-rules";
import type { ConfigStore } from "@/lib/config/store";
import type { Page, PageQuery } from "@/lib/contracts";
import { GatehouseError } from "@/lib/contracts/errors";
import type { CustomFunction, FunctionVersion } from "@/lib/contracts/hooks/functions";
import type { Configured } from "@/lib/config";
import { decodeCursor, encodeCursor } from "@/lib/platform/keyset";

export async function keepVersion({ transaction, author, before, after }: Saved<CustomFunction>): Promise<void> {
  if (before && !after) await transaction.functionVersion.deleteMany({ where: { name: before.name } });
  if (!after?.version || after.version === before?.version) return;
  const { name, version, source } = after;
  await transaction.functionVersion.create({ data: { name, version, source, actor: author.actor } });
}

export async function listVersions(
  { config, database }: Configured,
  name: string,
  { limit, cursor }: PageQuery,
): Promise<Page<FunctionVersion>> {
  if (!config.current.functions.has(name)) throw new GatehouseError("not_found", `There is no function "${name}"`);
  const rows = await database.prisma.functionVersion.findMany({
    where: { name, version: { lt: cursor === undefined ? undefined : decodeCursor(cursor, z.int32()) } },
    orderBy: { version: "desc" },
    take: limit + 1,
  });
  const items = rows
    .slice(0, limit)
    .map(({ version, source, actor, time }) => ({ version, source, actor, time: time.toISOString() }));
  return { items, next_cursor: rows.length > limit ? encodeCursor(items.at(-1)?.version) : null };
}

/** Saves an older source as a new version, so that the number in an audit record never changes its meaning. */
export async function rollBack(config: ConfigStore, author: Author, name: string, version: number): Promise<number> {
  const { snapshot } = await config.change(author, async (draft) => {
    draft.expect("functions", name);
    const kept = await draft.transaction.functionVersion.findUnique({ where: { name_version: { name, version } } });
    if (!kept) throw new GatehouseError("not_found", `The function "${name}" has no version ${version}`);
    draft.put("functions", { ...draft.get("functions", name), source: kept.source });
  });
  return snapshot.functions.get(name)?.version ?? version;
}
