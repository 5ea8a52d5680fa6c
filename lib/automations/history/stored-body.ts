import { createHmac } from "node:crypto";
import { NOT_JSON } from "@/lib/automations/webhooks/event";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import type { Platform } from "@/lib/platform";
import type { Cipher } from "@/lib/platform/crypto";
import type { WebhookDelivery } from "@/lib/platform/generated/client";
import { joined, scrub } from "./scrub";

/** A delivery's body as it arrived, and what hooks have redacted or blocked in the runs of its event. */
export interface TrueBody {
  readonly body: string;
  readonly sensitive: readonly string[];
}

const contextOf = (id: string) => `webhook delivery ${id}`;

/** Finds a scrubbed delivery again by its true body. Keyed, since the rest of that body is there to read. */
function fingerprintOf(cipher: Cipher, body: string): string {
  return createHmac("sha256", cipher.deriveKey("delivery bodies")).update(body).digest("base64url");
}

/** What to look for, since a delivery outlasts the data key that it was stored under. */
export function fingerprintsOf(cipher: Cipher, body: string): string[] {
  return [cipher, ...cipher.retired.map((retired) => retired.cipher)].map((each) => fingerprintOf(each, body));
}

/** Undefined when it was not read, or not kept. */
export function openBody(
  cipher: Cipher,
  row: Pick<WebhookDelivery, "id" | "body" | "originals">,
): TrueBody | undefined {
  if (row.originals !== null) return JSON.parse(cipher.decrypt(row.originals, contextOf(row.id))) as TrueBody;
  return row.body === null ? undefined : { body: row.body, sensitive: [] };
}

/** The columns that store it. The true body is kept encrypted, for a replay. */
export function closeBody(cipher: Cipher, id: string, { body, sensitive }: TrueBody) {
  const shown = sensitive.length === 0 ? body : scrubBody(body, sensitive);
  if (shown === body) return { body, originals: null, fingerprint: null, removed: null };
  const originals = cipher.encrypt(JSON.stringify({ body, sensitive }), contextOf(id));
  return { body: shown, originals, fingerprint: fingerprintOf(cipher, body), removed: "redacted" };
}

export function scrubDelivery({ database, cipher }: Platform, id: string, values: readonly string[]): Promise<void> {
  return database.prisma.$transaction(async (transaction) => {
    const [row] = await transaction.$queryRaw<Pick<WebhookDelivery, "id" | "body" | "originals" | "reason">[]>`
      SELECT id, body, originals, reason FROM webhook_deliveries WHERE id = ${id}::uuid FOR UPDATE`;
    const opened = row && openBody(cipher, row);
    if (!opened) return;
    const columns = closeBody(cipher, id, { body: opened.body, sensitive: joined(opened.sensitive, values) });
    if (columns.body === row.body) return;
    const hint = row.reason === NOT_JSON ? null : undefined;
    await transaction.webhookDelivery.updateMany({ where: { id }, data: { ...columns, hint } });
  });
}

/** JSON stays JSON, in its own layout where that is possible. */
function scrubBody(body: string, sensitive: readonly string[]): string {
  const text = scrub(body, sensitive);
  const parsed = parsedOrNot(text);
  const value = parsed ?? parsedOrNot(body);
  if (value === undefined) return text;
  const scrubbed = scrub(value, sensitive);
  return scrubbed === parsed ? text : stringifyJson(scrubbed);
}

function parsedOrNot(text: string) {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}
