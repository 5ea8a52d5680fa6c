import type { Automations } from "@/lib/automations";
import { RunHistory } from "@/lib/automations/history/run-history";
import { closeBody } from "@/lib/automations/history/stored-body";
import type { Configured } from "@/lib/config";
import { whyIdle } from "@/lib/contracts/automations";
import type { Delivery, Receipt } from "@/lib/contracts/automations/webhooks";
import { Batcher } from "@/lib/platform/batcher";
import { storableText } from "@/lib/platform/database";
import { newId } from "@/lib/platform/ids";
import type { Listener } from "./listeners";

export interface Arrival {
  readonly source: Delivery["source"];
  readonly sender: string;
  readonly initiator?: string;
  readonly holders?: readonly string[];
  readonly eventId: string | null;
  /** Valid JSON. */
  readonly body: string;
  /** The first delivery of this body, and what hooks are known to find in it. */
  readonly replayed?: { readonly id: string; readonly sensitive: readonly string[] };
}

const COLUMNS = {
  id: "uuid",
  automation: "text",
  listener_id: "text",
  event_id: "text",
  source: "text",
  sender: "text",
  initiator: "text",
  holders: "text",
  /** Which of the listener's secrets may have signed it: `current` or `both`. */
  signed_with: "text",
  reason: "text",
  run_id: "uuid",
  body: "text",
  removed: "text",
  originals: "text",
  fingerprint: "text",
  replay_of: "uuid",
  /** The run's, where it is not the delivery's `body`. */
  payload: "text",
  run_removed: "text",
  run_originals: "text",
  version: "int",
  definition_id: "text",
} as const;
type Row = Partial<Record<keyof typeof COLUMNS, string | number | null>>;
const NAMES = Object.keys(COLUMNS) as (keyof Row)[];

// One statement, so that an event and its run commit together. Ordered, so that replicas cannot deadlock on copies.
const ACCEPT = `
  WITH arrived AS (
    SELECT * FROM unnest(${NAMES.map((name, index) => `$${index + 1}::${COLUMNS[name]}[]`).join()})
      AS arrived (${NAMES.join()})
  ), accepted AS (
    INSERT INTO webhook_deliveries
      (id, time, automation, listener_id, event_id, used_id, source, sender, status, http_status, reason, run_id,
       body, removed, originals, fingerprint, replay_of)
    SELECT id, now(), automation, listener_id, event_id, event_id::uuid, source, sender, 'accepted', 200, reason, run_id,
      body, removed, originals, fingerprint, replay_of
    FROM arrived ORDER BY listener_id, event_id::uuid
    ON CONFLICT (listener_id, used_id) DO NOTHING
    RETURNING id
  ), queued AS (
    INSERT INTO automation_runs
      (id, time, automation, version, definition_id, trigger, source, initiator, holders,
       key_makers, payload, removed, originals, due_at)
    SELECT run_id, now(), automation, version, definition_id, 'webhook', id, initiator, holders,
      ARRAY(SELECT DISTINCT unnest(CASE signed_with WHEN 'current' THEN makers WHEN 'both' THEN makers || previous_makers END)
        FROM listener_secrets WHERE automation = arrived.automation),
      coalesce(payload, body), run_removed, run_originals, clock_timestamp()
    FROM arrived WHERE run_id IS NOT NULL AND id IN (SELECT id FROM accepted)
  )
  SELECT id FROM accepted`;

/** Commits events that have been verified, in groups. */
export class Intake {
  readonly #automations: Automations;
  readonly #writer: Batcher<Row, boolean>;

  constructor(
    private readonly parts: Configured,
    automations: Automations,
  ) {
    const { busyPool } = parts.database;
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
  async accept({ id: listener_id, automation, trigger }: Listener, arrival: Arrival): Promise<Receipt | undefined> {
    const reason = whyIdle(automation);
    const definition_id = reason ? null : await this.#automations.definitions.store(automation.steps);
    const [id, run_id] = [newId(), reason ? undefined : newId()];
    const overlaps = Date.now() < Date.parse(trigger.previous_secret_expires_at ?? "");
    const isNew = await this.#writer.add({
      id,
      automation: automation.name,
      listener_id,
      event_id: arrival.eventId,
      source: arrival.source,
      sender: storableText(arrival.sender),
      initiator: arrival.initiator,
      holders: arrival.holders && JSON.stringify(arrival.holders),
      signed_with: arrival.source === "test" ? null : overlaps ? "both" : "current",
      reason,
      run_id,
      ...this.#dataOf(id, run_id, arrival),
      replay_of: arrival.replayed?.id,
      version: automation.version,
      definition_id,
    });
    return isNew ? { delivery_id: id, triggered: !reason, run_id, reason } : undefined;
  }

  idle(): Promise<void> {
    return this.#writer.idle();
  }

  /** The body, as the delivery and its run may store it. */
  #dataOf(id: string, runId: string | undefined, { body, replayed }: Arrival): Row {
    const { cipher, config } = this.parts;
    const sensitive = replayed?.sensitive ?? [];
    const isKept = config.current.settings.audit_payloads;
    const delivery = isKept ? closeBody(cipher, id, { body, sensitive }) : { removed: "not_kept" };
    if (!runId || (isKept && sensitive.length === 0)) return delivery;

    const history = new RunHistory(cipher, { id: runId, payload: body, steps: "[]", originals: null, removed: null });
    history.learn(sensitive);
    const { payload = body, removed, originals } = history.columns({ mayGoOn: true });
    return { ...delivery, payload, run_removed: removed, run_originals: originals };
  }
}
