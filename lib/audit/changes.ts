import type { z } from "zod";
import type { changeListQuerySchema, ChangeRecord } from "@/lib/contracts/audit";
import type { Page } from "@/lib/contracts";
import { parseJson, type JsonObject } from "@/lib/contracts/json";
import type { Database } from "@/lib/platform/database";
import type { ConfigChange } from "@/lib/platform/generated/client";
import { newestFirst, timePage } from "@/lib/platform/keyset";
import { readChanged } from "@/lib/seals/changed-column";
import { EVENT_SECTION } from "./events";

export async function listChanges(
  { prisma }: Database,
  query: z.infer<typeof changeListQuerySchema>,
): Promise<Page<ChangeRecord>> {
  const page = newestFirst(query);
  const rows = await prisma.configChange.findMany({
    ...page,
    where: { ...page.where, section: { equals: query.section, not: EVENT_SECTION }, name: query.name },
  });
  return timePage(rows.map(toRecord), query.limit);
}

function toRecord(row: ConfigChange): ChangeRecord {
  return {
    id: row.id,
    time: row.time.toISOString(),
    actor: row.actor,
    section: row.section,
    name: row.name,
    action: row.action as ChangeRecord["action"],
    before: parseJson(row.before ?? "null") as JsonObject | null,
    after: parseJson(row.after ?? "null") as JsonObject | null,
    ...readChanged(row.changed),
  };
}
