import type { Runners } from "@/lib/engine";

interface Bucket {
  /** When the last `maxCalls` granted calls were made, as a ring. */
  readonly times: number[];
  granted: number;
}

/** The live limit's sliding window, in memory and by the calls' own times, which must come oldest first. */
export function simulatedLimit(): Runners["takeFromLimit"] {
  const buckets = new Map<string, Bucket>();
  return ({ bucket: name, maxCalls, windowMs, time, rehearsal }) => {
    const bucket = buckets.get(name) ?? { times: [], granted: 0 };
    const slot = bucket.granted % maxCalls;
    const retryAfterMs = (bucket.times[slot] ?? -Infinity) + windowMs - time;
    if (retryAfterMs > 0) return { allowed: false, retryAfterMs };
    if (!rehearsal) {
      bucket.times[slot] = time;
      bucket.granted++;
      buckets.set(name, bucket);
    }
    return { allowed: true };
  };
}
