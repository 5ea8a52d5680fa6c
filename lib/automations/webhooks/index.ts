import type { Automations } from "@/lib/automations";
import { GatehouseError } from "@/lib/contracts/errors";
import { stringifyJson, type Json } from "@/lib/contracts/json";
import { LIMITS } from "@/lib/contracts/limits";
import type { Receipt } from "@/lib/contracts/automations/webhooks";
import type { Configured } from "@/lib/config";
import type { AdminPrincipal } from "@/lib/identity/principal";
import { tooLarge } from "@/lib/platform/exchange";
import { repeat } from "@/lib/platform/repeat";
import { deleteOldDeliveries, findDelivery } from "./deliveries";
import { jsonText } from "./event";
import { Intake } from "./intake";
import { listenerOf } from "./listeners";
import { Receiver } from "./receiver";

export async function startWebhooks(parts: Configured & { automations: Automations }) {
  const { database, config } = parts;
  const intake = new Intake(database, parts.automations);
  const upkeep = parts.serving
    ? repeat("deleting old deliveries", 60_000, (stopped) => deleteOldDeliveries(database, stopped))
    : undefined;

  /** An admin's own delivery. It needs no proof and uses up no event id. */
  async function deliver(
    name: string,
    source: "test" | "replay",
    admin: AdminPrincipal,
    text: string,
  ): Promise<Receipt> {
    const automation = config.current.automations.get(name);
    const listener = automation && listenerOf(automation);
    if (!listener) throw new GatehouseError("not_found", `There is no automation "${name}" with a webhook trigger`);
    const body = Buffer.from(text);
    if (body.length > LIMITS.webhookBodyBytes) throw tooLarge(LIMITS.webhookBodyBytes);
    const arrival = { source, sender: admin.actor, initiator: admin.user, eventId: null, body: jsonText(body) };
    return (await intake.accept(listener, arrival)) as Receipt;
  }

  return {
    receiver: new Receiver(parts, intake),
    sendTest: (name: string, payload: Json, admin: AdminPrincipal) =>
      deliver(name, "test", admin, stringifyJson(payload)),
    async replay(id: string, unverified: boolean, admin: AdminPrincipal): Promise<Receipt> {
      const { automation, status, body } = await findDelivery(database, id);
      if (body === null) throw new GatehouseError("conflict", "This delivery was refused before its body was read");
      if (status === "refused" && !unverified) {
        const message =
          "This delivery was refused, so anyone may have sent it. To run it anyway, send `unverified: true`";
        throw new GatehouseError("conflict", message);
      }
      return deliver(automation, "replay", admin, body);
    },
    close: () => Promise.all([intake.idle(), upkeep?.stop()]),
  };
}
