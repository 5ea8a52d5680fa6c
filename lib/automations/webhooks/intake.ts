import type { Automations } from "@/lib/automations";
import { whyIdle } from "@/lib/contracts/automations";
import type { Delivery, Receipt } from "@/lib/contracts/automations/webhooks";
import { Batcher } from "@/lib/platform/batcher";
import { storableText, type Database } from "@/lib/platform/database";
import { newId } from "@/lib/platform/ids";
import type { Listener } from "./listeners";

interface Arrival {
  readonly source: Delivery["source"];
  readonly sender: string;
  readonly initiator?: string | null;
  readonly eventId: string | null;
  /** Valid JSON. */
  readonly body: string;
}

const COLUMNS = {
  id: "uuid",
  automation: "text",
  listener_id: "text",
  event_id: "text",
  source: "text",
  sender: "text",
  initiator: "text",
  reason: "text",
  run_id: "uuid",
  body: "text",
  version: "int",
  definition_id: "text",
} as const;
type Row = Record<keyof typeof COLUMNS, string | number | null | undefined>;
const NAMES = Object.keys(COLUMNS) as (keyof Row)[];

// One statement, so that an event and its run commit together. Ordered, so that replicas cannot deadlock on copies.
const ACCEPT = `
  WITH arrived AS (
    SELECT * FROM unnest(${NAMES.map((name, index) => `$${index + 1}::${COLUMNS[name]}[]`).join()})
      AS arrived (${NAMES.join()})
  ), accepted AS (
    INSERT INTO webhook_deliveries
      (id, time, automation, listener_id, event_id, used_id, source, sender, status, http_status, reason, run_id, body)
    SELECT id, now(), automation, listener_id, event_id, event_id::uuid, source, sender, 'accepted', 200, reason, run_id, body
    FROM arrived ORDER BY listener_id, event_id::uuid
    ON CONFLICT (listener_id, used_id) DO NOTHING
    RETURNING id
  ), queued AS (
    INSERT INTO automation_runs
      (id, time, automation, version, definition_id, trigger, source, initiator, payload, due_at)
    SELECT run_id, now(), automation, version, definition_id, 'webhook', id, initiator, body, clock_timestamp()
    FROM arrived WHERE run_id IS NOT NULL AND id IN (SELECT id FROM accepted)
  )
  SELECT id FROM accepted`;

/** Commits events that have been verified, in groups. */
export class Intake {
  readonly #automations: Automations;
  readonly #writer: Batcher<Row, boolean>;

  constructor({ busyPool }: Database, automations: Automations) {
    this.#automations = automations;
    this.#writer = new Batcher({
      maxBatch: 128,
      async write(rows) {
        const values = NAMES.map((name) => rows.map((row) => row[name]));
        const accepted = await busyPool.query<{ id: string }>({ name: "accept webhooks", text: ACCEPT, values });
        automations.wake();
        const ids = new Set<unknown>(accepted.rows.map(({ id }) => id));
        return rows.map(({ id }) => ids.has(id));
      },
    });
  }

  /** Gives undefined when the listener has already accepted this event id. */
  async accept({ id: listener_id, automation }: Listener, arrival: Arrival): Promise<Receipt | undefined> {
    const reason = whyIdle(automation);
    const definition_id = reason ? null : await this.#automations.definitions.store(automation.steps);
    const [id, run_id] = [newId(), reason ? undefined : newId()];
    const isNew = await this.#writer.add({
      id,
      automation: automation.name,
      listener_id,
      event_id: arrival.eventId,
      source: arrival.source,
      sender: storableText(arrival.sender),
      initiator: arrival.initiator,
      reason,
      run_id,
      body: arrival.body,
      version: automation.version,
      definition_id,
    });
    return isNew ? { delivery_id: id, triggered: !reason, run_id, reason } : undefined;
  }

  idle(): Promise<void> {
    return this.#writer.idle();
  }
}
