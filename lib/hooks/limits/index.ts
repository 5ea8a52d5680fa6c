import { createHash } from "node:crypto";
import type { Platform } from "@/lib/platform";
import type { Runners } from "@/lib/engine";
import { Batcher } from "@/lib/platform/batcher";
import { log } from "@/lib/platform/log";
import { repeat } from "@/lib/platform/repeat";
import { deleteExpiredHits, previewHits, takeHits, type Demand, type Grant } from "./counter";

type Limit = Parameters<Runners["takeFromLimit"]>[0];
type Taken = Awaited<ReturnType<Runners["takeFromLimit"]>>;

/** Each bucket of a batch holds one of Postgres's advisory locks, of which there are only so many. */
const MAX_BATCH = 200;
const SWEEP_MS = 60_000;

/** Counts calls for `rate_limit` hooks in Postgres, so that a limit holds exactly across replicas. */
export async function startRateLimits({ database, serving }: Platform) {
  const batcher = new Batcher<Limit, Taken>({
    maxBatch: MAX_BATCH,
    write: (limits) => settle(limits, (demands) => takeHits(database.busyPool, demands)),
  });
  const preview = async (limit: Limit) => {
    const [taken] = await settle([limit], (demands) => previewHits(database.pool, demands));
    return taken as Taken;
  };
  const sweeper = serving
    ? repeat("deleting old rate limit counts", SWEEP_MS, (stopped) => deleteExpiredHits(database.pool, stopped))
    : undefined;

  return {
    take: (limit: Limit): Promise<Taken> =>
      (limit.rehearsal ? preview(limit) : batcher.add(limit)).catch((error: unknown) => {
        // The client is told why a pattern failed, and the database's own message is not for it.
        log.warn({ err: error }, "a rate limit could not be counted");
        throw new Error("The calls could not be counted");
      }),
    async close() {
      await Promise.all([batcher.idle(), sweeper?.stop()]);
    },
  };
}

/** Asks once for each bucket, and gives what it grants to the calls that came first. */
async function settle(limits: readonly Limit[], ask: (demands: Demand[]) => Promise<Grant[]>): Promise<Taken[]> {
  const demands = new Map<string, Demand>();
  const places = limits.map(({ bucket: name, maxCalls, windowMs }) => {
    const earlier = demands.get(name);
    const bucket = earlier?.bucket ?? createHash("sha256").update(name).digest("base64url").slice(0, 22);
    const wanted = (earlier?.wanted ?? 0) + 1;
    demands.set(name, { bucket, max_calls: maxCalls, window_ms: windowMs, wanted });
    return { bucket, place: wanted };
  });

  const grants = new Map((await ask([...demands.values()])).map((grant) => [grant.bucket, grant]));
  return places.map(({ bucket, place }) => {
    const { granted, retry_after_ms } = grants.get(bucket) as Grant;
    return place <= granted ? { allowed: true } : { allowed: false, retryAfterMs: retry_after_ms };
  });
}
