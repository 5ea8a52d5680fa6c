import { validate as isUuid } from "uuid";
import { deleteWhere } from "@/lib/automations/upkeep";
import type { Page, PageQuery } from "@/lib/contracts";
import { GatehouseError } from "@/lib/contracts/errors";
import { DELIVERY_STATUSES, type Delivery } from "@/lib/contracts/automations/webhooks";
import type { Database } from "@/lib/platform/database";
import type { WebhookDelivery } from "@/lib/platform/generated/client";
import { newestFirst, timePage } from "@/lib/platform/keyset";

function deliveryOf(row: WebhookDelivery): Delivery {
  return {
    id: row.id,
    time: row.time.toISOString(),
    automation: row.automation,
    listener_id: row.listenerId,
    event_id: row.eventId,
    source: row.source as Delivery["source"],
    from: row.sender,
    status: row.status as Delivery["status"],
    http_status: row.httpStatus,
    reason: row.reason,
    hint: row.hint,
    run_id: row.runId,
    body: row.body,
    removed: row.removed as Delivery["removed"],
  };
}

export async function listDeliveries(
  { prisma }: Database,
  { automation, status, ...query }: PageQuery & Partial<Pick<Delivery, "automation" | "status">>,
): Promise<Page<Delivery>> {
  const page = newestFirst(query);
  // Naming every status lets the index find one automation's deliveries.
  const where = { ...page.where, automation, status: status ?? { in: [...DELIVERY_STATUSES] } };
  const rows = await prisma.webhookDelivery.findMany({ ...page, where });
  return timePage(rows.map(deliveryOf), query.limit);
}

export async function deliveryRow({ prisma }: Database, id: string): Promise<WebhookDelivery> {
  const row = isUuid(id) ? await prisma.webhookDelivery.findUnique({ where: { id } }) : null;
  if (!row) throw new GatehouseError("not_found", "There is no such delivery. Deliveries are kept for 7 days");
  return row;
}

export const findDelivery = (database: Database, id: string) => deliveryRow(database, id).then(deliveryOf);

/** This also frees their event ids. */
export function deleteOldDeliveries(database: Database, stopped?: AbortSignal): Promise<void> {
  return deleteWhere(database, "webhook_deliveries", "time < now() - interval '7 days'", [], stopped);
}
