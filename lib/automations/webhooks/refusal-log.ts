import { LRUCache } from "lru-cache";
import { validate as isUuid } from "uuid";
import { closeBody, fingerprintsOf, openBody, scrubDelivery } from "@/lib/automations/history/stored-body";
import type { Configured } from "@/lib/config";
import { ERROR_STATUS } from "@/lib/contracts/errors";
import { storableText } from "@/lib/platform/database";
import type { HttpRequest } from "@/lib/platform/exchange";
import type { Prisma } from "@/lib/platform/generated/client";
import { newId } from "@/lib/platform/ids";
import { log } from "@/lib/platform/log";
import { NOT_JSON } from "./event";
import type { Listener } from "./listeners";
import type { Refusal } from "./refusal";

/** For each automation: so many refusals, and so many duplicates. */
export const REFUSALS_KEPT = 100;
/** Anyone can cause a refusal, so only a burst and then a trickle cost a write. */
const BURST = 50;
const PER_SECOND = 2;

const TRIM = `
  DELETE FROM webhook_deliveries WHERE id = ANY (ARRAY(
    SELECT id FROM webhook_deliveries WHERE automation = $1 AND status = $2
    ORDER BY time DESC, id DESC OFFSET ${REFUSALS_KEPT}))`;

type Refused = Prisma.WebhookDeliveryCreateManyInput;

export class RefusalLog {
  readonly #allowances = new LRUCache<string, { left: number; at: number }>({ max: 10_000 });
  #writing: Promise<unknown> = Promise.resolve();
  #waiting = 0;

  constructor(private readonly parts: Configured) {}

  /** Never rejects: the sender gets its answer whether or not the refusal could be kept. */
  async note(listener: Listener, request: HttpRequest, body: Buffer | undefined, refusal: Refusal): Promise<void> {
    const status = refusal.code === "conflict" ? "duplicate" : "refused";
    if (this.#waiting >= BURST || !this.#allow(`${listener.id} ${status}`)) return;
    const short = (text: string | undefined, length: number) => text && storableText(text.slice(0, length));
    const data = {
      id: newId(),
      time: new Date(),
      automation: listener.automation.name,
      listenerId: listener.id,
      eventId: short(request.header("webhook-event-id"), 100),
      source: "sender",
      sender: storableText(request.address.slice(0, 100)),
      status,
      httpStatus: ERROR_STATUS[refusal.code],
      reason: refusal.message,
      hint: short(refusal.hint?.(), 1000),
      body: body && storableText(new TextDecoder().decode(body)),
    };
    this.#waiting++;
    // One at a time, so that refusals never hold more than one connection.
    await (this.#writing = this.#writing
      .then(() => this.#store(data))
      .then(() => this.parts.database.pool.query(TRIM, [data.automation, status]))
      .catch((error) => log.warn({ err: error }, "a refused delivery was not kept"))
      .finally(() => this.#waiting--));
  }

  async #store(refused: Refused): Promise<void> {
    const { database, config, cipher } = this.parts;
    const insert = (data: Refused) => database.prisma.webhookDelivery.createMany({ data });
    const { id, body } = refused;
    if (typeof body !== "string") return void (await insert(refused));
    const withoutQuote = { ...refused, hint: refused.reason === NOT_JSON ? null : refused.hint };
    if (!config.current.settings.audit_payloads)
      return void (await insert({ ...withoutQuote, body: null, removed: "not_kept" }));

    const sensitive = await this.#foundIn(refused, body);
    const columns = closeBody(cipher, id, { body, sensitive });
    await insert({ ...(columns.removed ? withoutQuote : refused), ...columns });
    // The event's run may have looked for copies just before this one was there.
    const since = await this.#foundIn(refused, body);
    if (since.length > sensitive.length) await scrubDelivery(this.parts, id, since);
  }

  /** What hooks have found in the event with this id, or in one with this body. */
  async #foundIn({ id, listenerId, eventId }: Refused, body: string): Promise<string[]> {
    const { database, cipher } = this.parts;
    const find = (where: Prisma.WebhookDeliveryWhereInput) =>
      database.prisma.webhookDelivery.findMany({ where, take: 1, orderBy: { fingerprint: "asc" } });
    const sameId = eventId && isUuid(eventId) ? await find({ listenerId, usedId: eventId }) : [];
    const sameBody = await find({ fingerprint: { in: fingerprintsOf(cipher, body) }, id: { not: id } });
    return [...new Set([...sameId, ...sameBody].flatMap((row) => openBody(cipher, row)?.sensitive ?? []))];
  }

  #allow(key: string): boolean {
    const now = performance.now();
    const last = this.#allowances.get(key) ?? { left: BURST, at: now };
    const left = Math.min(BURST, last.left + ((now - last.at) / 1000) * PER_SECOND);
    if (left >= 1) this.#allowances.set(key, { left: left - 1, at: now });
    return left >= 1;
  }
}
