import pg from "pg";

export interface Demand {
  /** A hash, so that it has a fixed length and holds no user's id. */
  readonly bucket: string;
  readonly max_calls: number;
  readonly window_ms: number;
  /** How many calls ask at once. */
  readonly wanted: number;
}

export interface Grant {
  readonly bucket: string;
  readonly granted: number;
  /** For the calls that were not granted. */
  readonly retry_after_ms: number;
}

/**
 * A sliding log. Hit number `n` is granted if hit `n - max_calls` has left the window, which takes two index probes
 * however large the limit is. Time is the database's, so that replicas' clocks need not agree.
 */
const grantsFor = (demands: string) => `
  WITH clock AS MATERIALIZED (SELECT clock_timestamp() AS now),
  grants AS MATERIALIZED (
    SELECT demand.bucket, last.seq AS last, clock.now, span.length,
      coalesce(blocker.seq - 1 - last.seq + max_calls, least(wanted, max_calls))::int AS granted,
      (extract(epoch FROM coalesce(blocker.time, clock.now) + span.length - clock.now) * 1000)::float8 AS retry_after_ms
    FROM json_to_recordset(${demands}) AS demand (bucket text, max_calls int, window_ms bigint, wanted int)
    CROSS JOIN clock
    CROSS JOIN LATERAL (SELECT window_ms * interval '1 millisecond' AS length) span
    CROSS JOIN LATERAL (SELECT coalesce(max(seq), 0) AS seq FROM rate_limit_hits WHERE bucket = demand.bucket) last
    LEFT JOIN LATERAL (
      SELECT seq, time FROM rate_limit_hits
      WHERE bucket = demand.bucket AND time > clock.now - span.length
        AND seq > last.seq - max_calls AND seq <= last.seq - max_calls + wanted
      ORDER BY seq LIMIT 1
    ) blocker ON true
  )`;
const ANSWER = "SELECT bucket, granted, retry_after_ms FROM grants";

/** Grants and records what each bucket has room for, in one round trip. Buckets must be distinct. */
export async function takeHits(pool: pg.Pool, demands: readonly Demand[]): Promise<Grant[]> {
  // Several statements cannot take parameters, and the lock must be held before the counting one takes its snapshot.
  const list = pg.escapeLiteral(JSON.stringify(demands));
  const results = (await pool.query(`
    SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
    -- The call's audit record, which is waited for, flushes these rows with it.
    SET LOCAL synchronous_commit = off;
    SELECT pg_advisory_xact_lock(key) FROM (
      SELECT hashtextextended(bucket, 0) AS key FROM json_to_recordset(${list}) AS demand (bucket text) ORDER BY key
    ) keys;
    ${grantsFor(list)},
    recorded AS (
      INSERT INTO rate_limit_hits (bucket, seq, time, expires_at)
      SELECT bucket, last + step, now, now + length FROM grants, generate_series(1, granted) AS step
    )
    ${ANSWER}`)) as unknown as pg.QueryResult<Grant>[];
  return results.at(-1)?.rows ?? [];
}

/** What `takeHits` would grant, without using anything up. */
export async function previewHits(pool: pg.Pool, demands: readonly Demand[]): Promise<Grant[]> {
  return (await pool.query<Grant>(`${grantsFor("$1")} ${ANSWER}`, [JSON.stringify(demands)])).rows;
}

const SWEEP_BATCH = 10_000;

export async function deleteExpiredHits(pool: pg.Pool, stopped: AbortSignal): Promise<void> {
  for (let deleted = SWEEP_BATCH; deleted === SWEEP_BATCH && !stopped.aborted;) {
    const { rowCount } = await pool.query(`
      DELETE FROM rate_limit_hits WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM rate_limit_hits WHERE expires_at < now() LIMIT ${SWEEP_BATCH} FOR UPDATE SKIP LOCKED))`);
    deleted = rowCount ?? 0;
  }
}
