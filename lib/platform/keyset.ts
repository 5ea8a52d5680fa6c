import { z } from "zod";
import type { Page } from "@/lib/contracts";
import { invalid } from "@/lib/contracts/errors";

export const encodeCursor = (position: unknown) => Buffer.from(JSON.stringify(position)).toString("base64url");

export function decodeCursor<Position>(cursor: string, schema: z.ZodType<Position>): Position {
  try {
    return schema.parse(JSON.parse(Buffer.from(cursor, "base64url").toString()));
  } catch {
    throw invalid([{ path: "cursor", message: "Not a cursor that this list gave" }]);
  }
}

const timePositionSchema = z.tuple([z.iso.datetime(), z.guid()]);

/** Where a list that runs newest first, by time and then by id, goes on. */
export function decodeTimeCursor(cursor: string): { time: Date; id: string } {
  const [time, id] = decodeCursor(cursor, timePositionSchema);
  return { time: new Date(time), id };
}

/** Prisma's arguments for one page of such a list, with one row more to learn whether it goes on. */
export function newestFirst({ limit, cursor }: { limit: number; cursor?: string }) {
  const after = cursor === undefined ? undefined : decodeTimeCursor(cursor);
  return {
    where: after ? { time: { lte: after.time }, NOT: { time: after.time, id: { gte: after.id } } } : {},
    orderBy: [{ time: "desc" as const }, { id: "desc" as const }],
    take: limit + 1,
  };
}

/** `found` holds up to `limit + 1` items, newest first. */
export function timePage<Item extends { time: string; id: string }>(found: Item[], limit: number): Page<Item> {
  const items = found.slice(0, limit);
  const last = found.length > limit ? items.at(-1) : undefined;
  return { items, next_cursor: last ? encodeCursor([last.time, last.id]) : null };
}

/** One page of a list held in memory, in descending order of `positionOf`. */
export function pageInMemory<Item>(
  all: Iterable<Item>,
  { limit, cursor }: { limit: number; cursor?: string },
  positionOf: (item: Item) => string,
): Page<Item> {
  const after = cursor === undefined ? undefined : decodeCursor(cursor, z.string());
  const rest = Array.from(all, (item) => ({ item, position: positionOf(item) }))
    .filter(({ position }) => after === undefined || position < after)
    .sort((left, right) => (left.position < right.position ? 1 : -1));
  const last = rest.length > limit ? rest[limit - 1] : undefined;
  return {
    items: rest.slice(0, limit).map(({ item }) => item),
    next_cursor: last ? encodeCursor(last.position) : null,
  };
}
