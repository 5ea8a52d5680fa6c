import type { Automations } from "@/lib/automations";
import { openBody } from "@/lib/automations/history/stored-body";
import { GatehouseError } from "@/lib/contracts/errors";
import { stringifyJson, type Json } from "@/lib/contracts/json";
import { LIMITS } from "@/lib/contracts/limits";
import type { Receipt } from "@/lib/contracts/automations/webhooks";
import type { Configured } from "@/lib/config";
import { startedBy } from "@/lib/identity/holders";
import type { AdminPrincipal } from "@/lib/identity/principal";
import { tooLarge } from "@/lib/platform/exchange";
import { repeat } from "@/lib/platform/repeat";
import { deleteOldDeliveries, deliveryRow } from "./deliveries";
import { jsonText } from "./event";
import { Intake, type Arrival } from "./intake";
import { listenerOf } from "./listeners";
import { Receiver } from "./receiver";

export async function startWebhooks(parts: Configured & { automations: Automations }) {
  const { database, config, cipher } = parts;
  const intake = new Intake(parts, parts.automations);
  const upkeep = parts.serving
    ? repeat("deleting old deliveries", 60_000, (stopped) => deleteOldDeliveries(database, stopped))
    : undefined;

  /** An admin's own delivery. It needs no proof and uses up no event id. */
  async function deliver(
    name: string,
    source: "test" | "replay",
    admin: AdminPrincipal,
    text: string,
    replayed?: Arrival["replayed"],
  ): Promise<Receipt> {
    const automation = config.current.automations.get(name);
    const listener = automation && listenerOf(automation);
    if (!listener) throw new GatehouseError("not_found", `There is no automation "${name}" with a webhook trigger`);
    const body = Buffer.from(text);
    if (body.length > LIMITS.webhookBodyBytes) throw tooLarge(LIMITS.webhookBodyBytes);
    const arrival = { source, sender: admin.actor, ...startedBy(admin), eventId: null, body: jsonText(body) };
    return (await intake.accept(listener, { ...arrival, replayed })) as Receipt;
  }

  return {
    receiver: new Receiver(parts, intake),
    sendTest: (name: string, payload: Json, admin: AdminPrincipal) =>
      deliver(name, "test", admin, stringifyJson(payload)),
    async replay(id: string, unverified: boolean, admin: AdminPrincipal): Promise<Receipt> {
      const row = await deliveryRow(database, id);
      if (row.removed === "not_kept")
        throw new GatehouseError("conflict", "This delivery's body was not kept, because audit_payloads was off");
      const { body, sensitive = [] } = openBody(cipher, row) ?? {};
      if (body === undefined)
        throw new GatehouseError("conflict", "This delivery was refused before its body was read");
      if (row.status === "refused" && !unverified) {
        const message =
          "This delivery was refused, so anyone may have sent it. To run it anyway, send `unverified: true`";
        throw new GatehouseError("conflict", message);
      }
      return deliver(row.automation, "replay", admin, body, { id: row.replayOf ?? id, sensitive });
    },
    close: () => Promise.all([intake.idle(), upkeep?.stop()]),
  };
}
