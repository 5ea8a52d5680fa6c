import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Platform } from "@/lib/platform";
import { Batcher } from "@/lib/platform/batcher";
import { log } from "@/lib/platform/log";
import { repeat, type Repeating } from "@/lib/platform/repeat";
import { RestError } from "./errors";

const HEARTBEAT_MS = 10_000;
const GIVEN_UP_AFTER = "45 seconds";
const KEPT_FOR = "24 hours";
/** Less than the minute after which clients give up on a request. */
const MAX_WAIT_MS = 50_000;
const POLL_MS = { first: 20, most: 500 };
const TIDY = { everyMs: 60_000, rows: 5000 };

export interface Attempt {
  readonly answer: string;
  readonly mayHaveRun: boolean;
}

interface Claim {
  readonly key: string;
  readonly fingerprint: string;
  readonly id: string;
}

/** Runs each key's call at most once among all replicas, and gives its answer to every request with that key. */
export class Idempotency {
  readonly #claims: Batcher<Claim, boolean>;
  readonly #answers: Batcher<{ key: string; sealed: string }>;
  readonly #running = new Set<string>();
  readonly #timers: Repeating[];

  constructor(private readonly parts: Platform) {
    this.#claims = new Batcher({ maxBatch: 500, write: (claims) => this.#writeClaims(claims) });
    this.#answers = new Batcher({ maxBatch: 32, write: (answers) => this.#writeAnswers(answers) });
    this.#timers = parts.serving
      ? [
          repeat("marking running calls", HEARTBEAT_MS, () => this.#heartbeat()),
          repeat("deleting old idempotency keys", TIDY.everyMs, (stopped) => this.#tidy(stopped)),
        ]
      : [];
  }

  /** A `RestError` from `run` means that the tool has not run. `left` ends a wait, never the call, whose answer a retry will want. */
  async once(
    key: string,
    fingerprint: string,
    run: () => Promise<Attempt>,
    left: () => boolean,
  ): Promise<{ answer: string; isRepeat: boolean }> {
    const giveUpAt = Date.now() + MAX_WAIT_MS;
    const claim = { key, fingerprint, id: randomUUID() };
    while (!(await this.#claims.add(claim))) {
      const answer = await this.#awaitAnswer(claim, () => left() || Date.now() > giveUpAt);
      if (answer !== undefined) return { answer, isRepeat: true };
    }

    this.#running.add(key);
    try {
      const attempt = await run();
      await this.#settle(claim, attempt.mayHaveRun ? attempt.answer : undefined);
      return { answer: attempt.answer, isRepeat: false };
    } catch (error) {
      if (error instanceof RestError) await this.#settle(claim, undefined);
      throw error;
    } finally {
      this.#running.delete(key);
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#timers.map((timer) => timer.stop()), this.#claims.idle(), this.#answers.idle()]);
  }

  /** A call that never reached its server leaves the key free, so that it can be made after a consent or an approval. */
  async #settle({ key, id }: Claim, answer: string | undefined): Promise<void> {
    const { database, cipher } = this.parts;
    const written =
      answer === undefined
        ? database.busyPool.query("DELETE FROM rest_executions WHERE key = $1 AND claim = $2", [key, id])
        : this.#answers.add({ key, sealed: cipher.encrypt(answer, `execution ${key}`) });
    await written.catch((error) =>
      log.warn({ err: error }, "the end of a call with an idempotency key was not stored"),
    );
  }

  /** Undefined when the key has become free. */
  async #awaitAnswer({ key, fingerprint }: Claim, shouldStop: () => boolean): Promise<string | undefined> {
    for (let pauseMs = POLL_MS.first; ; pauseMs = Math.min(pauseMs * 2, POLL_MS.most)) {
      const { rows } = await this.parts.database.busyPool.query<{
        fingerprint: string;
        answer: string | null;
        is_alive: boolean;
      }>(
        `SELECT fingerprint, answer, alive_at > now() - interval '${GIVEN_UP_AFTER}' AS is_alive FROM rest_executions WHERE key = $1`,
        [key],
      );
      const [row] = rows;
      if (!row) return undefined;
      if (row.fingerprint !== fingerprint) {
        throw new RestError(422, "idempotency_key_reused", "This Idempotency-Key was used for another request");
      }
      if (row.answer !== null) return this.parts.cipher.decrypt(row.answer, `execution ${key}`);
      if (!row.is_alive) {
        const message = "The call with this Idempotency-Key was interrupted. The tool may have run: see the audit log";
        throw new RestError(409, "outcome_unknown", message, false);
      }
      if (shouldStop())
        throw new RestError(409, "still_running", "The call with this Idempotency-Key is still running", true);
      await sleep(pauseMs);
    }
  }

  async #writeClaims(claims: Claim[]): Promise<boolean[]> {
    // In one order, so that two replicas' batches cannot deadlock.
    const { rows } = await this.parts.database.busyPool.query<{ claim: string }>({
      name: "claim idempotency keys",
      text: `INSERT INTO rest_executions (key, fingerprint, claim)
             SELECT * FROM unnest($1::text[], $2::text[], $3::uuid[]) ORDER BY 1 ON CONFLICT DO NOTHING RETURNING claim`,
      values: [claims.map(({ key }) => key), claims.map(({ fingerprint }) => fingerprint), claims.map(({ id }) => id)],
    });
    const won = new Set(rows.map(({ claim }) => claim));
    return claims.map(({ id }) => won.has(id));
  }

  async #writeAnswers(answers: { key: string; sealed: string }[]): Promise<undefined> {
    await this.parts.database.busyPool.query(
      `UPDATE rest_executions SET answer = given.answer FROM unnest($1::text[], $2::text[]) AS given (key, answer)
       WHERE rest_executions.key = given.key`,
      [answers.map(({ key }) => key), answers.map(({ sealed }) => sealed)],
    );
  }

  async #heartbeat(): Promise<void> {
    if (this.#running.size === 0) return;
    await this.parts.database.busyPool.query(
      `UPDATE rest_executions SET alive_at = now()
       WHERE key IN (SELECT key FROM rest_executions WHERE key = ANY($1) FOR UPDATE SKIP LOCKED)`,
      [[...this.#running]],
    );
  }

  async #tidy(stopped: AbortSignal): Promise<void> {
    for (let deleted = TIDY.rows; deleted === TIDY.rows && !stopped.aborted;) {
      const { rowCount } = await this.parts.database.pool.query(
        `DELETE FROM rest_executions WHERE key IN (
           SELECT key FROM rest_executions WHERE alive_at < now() - interval '${KEPT_FOR}'
           LIMIT ${TIDY.rows} FOR UPDATE SKIP LOCKED)`,
      );
      deleted = rowCount ?? 0;
    }
  }
}
