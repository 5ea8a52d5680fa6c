import { storableText, type Database } from "@/lib/platform/database";
import type { AuditEntry } from "./entry";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
/** A little longer than the longest range that a chart shows. */
const KEPT_DAYS = 31;

/**
 * What `call_stats` counts, and by which period.
 *
 * | kind      | subject     | detail                               | user_id | status                       |
 * | outcome   |             | `withheld` if denied after it ran    |         | call outcome                 |
 * | denial    | hook, or "" | tool, or "" if unknown               |         | see below                    |
 * | hook      | hook        | `enforce`, `shadow` or `failed_open` |         | hook's status                |
 * | variant   | hook        | variant                              | user    | call outcome                 |
 * | unlocated | hook        | tool                                 |         | `WITHHELD`, or else `PASSED` |
 *
 * A denial is `WITHHELD` if the tool ran, and `REFUSED` if not. Up to 0.2.0, both were `DENIED`.
 */
export const STAT_PERIOD_MS = { outcome: MINUTE, denial: HOUR, hook: HOUR, variant: HOUR, unlocated: HOUR };
export type StatKind = keyof typeof STAT_PERIOD_MS;

interface Stat {
  kind: StatKind;
  period: number;
  subject: string;
  detail: string;
  user_id: string;
  status: string;
  count: number;
  total_ms: number;
  max_ms: number;
}

// Sorted, so that two replicas lock the same rows in the same order.
const ADD_STATS = `
  INSERT INTO call_stats AS stat (kind, period, subject, detail, user_id, status, count, total_ms, max_ms)
  SELECT kind, to_timestamp(period / 1000), subject, detail, user_id, status, count, total_ms, max_ms
  FROM json_to_recordset($1) AS added (
    kind text, period bigint, subject text, detail text, user_id text, status text,
    count int, total_ms float8, max_ms float8)
  ORDER BY 1, 2, 3, 4, 5, 6
  ON CONFLICT (kind, period, subject, detail, user_id, status) DO UPDATE SET
    count = stat.count + excluded.count,
    total_ms = stat.total_ms + excluded.total_ms,
    max_ms = greatest(stat.max_ms, excluded.max_ms)`;

/** Counts in memory and saves off the busy path. A crash loses the last second of counts, never a record. */
export class CallTally {
  #stats = new Map<string, Stat>();
  /** By subject. A hook mostly does what it did for the call before, and this saves making a key. */
  readonly #latest = new Map<string, Stat>();
  #flushing: Promise<unknown> = Promise.resolve();

  constructor(private readonly database: Database) {}

  count({ time, outcome, duration_ms, hooks, refusedBy, server, tool, user, ran }: AuditEntry): void {
    this.#add("outcome", time, "", outcome === "DENIED" && ran ? "withheld" : "", "", outcome, duration_ms);
    if (outcome === "DENIED") {
      this.#add(
        "denial",
        time,
        refusedBy ?? "",
        server ? storableText(tool.slice(0, 200)) : "",
        "",
        ran ? "WITHHELD" : "REFUSED",
        duration_ms,
      );
    }
    for (const hook of hooks) {
      const mode = hook.shadow ? "shadow" : hook.failed_open ? "failed_open" : "enforce";
      this.#add("hook", time, hook.name, mode, "", hook.status, hook.duration_ms);
      if (hook.unlocated) {
        const status = hook.status === "DENIED" && !hook.shadow ? "WITHHELD" : "PASSED";
        this.#add("unlocated", time, hook.name, storableText(tool.slice(0, 200)), "", status, hook.duration_ms);
      }
      if (hook.variant && !hook.shadow) {
        this.#add(
          "variant",
          time,
          hook.name,
          storableText(hook.variant),
          storableText(user.slice(0, 320)),
          outcome,
          duration_ms,
        );
      }
    }
  }

  flush(): Promise<void> {
    const flushed = this.#flushing.then(async () => {
      const stats = this.#stats;
      if (stats.size === 0) return;
      this.#stats = new Map();
      this.#latest.clear();
      await this.database.pool.query(ADD_STATS, [JSON.stringify([...stats.values()])]);
    });
    this.#flushing = flushed.catch(() => undefined);
    return flushed;
  }

  async prune(retentionDays: number | null): Promise<void> {
    const days = Math.min(retentionDays ?? KEPT_DAYS, KEPT_DAYS);
    const where = {
      kind: { in: Object.keys(STAT_PERIOD_MS) },
      period: { lt: new Date(Date.now() - days * 24 * 60 * MINUTE) },
    };
    await this.database.prisma.callStat.deleteMany({ where });
  }

  #add(kind: StatKind, time: number, subject: string, detail: string, user: string, status: string, ms: number): void {
    const period = time - (time % STAT_PERIOD_MS[kind]);
    let stat = this.#latest.get(subject);
    const isSame =
      stat?.kind === kind &&
      stat.period === period &&
      stat.detail === detail &&
      stat.user_id === user &&
      stat.status === status;
    if (!stat || !isSame) {
      const key = `${kind}\0${period}\0${subject}\0${detail}\0${user}\0${status}`;
      stat = this.#stats.get(key) ?? {
        kind,
        period,
        subject,
        detail,
        user_id: user,
        status,
        count: 0,
        total_ms: 0,
        max_ms: 0,
      };
      this.#stats.set(key, stat);
      this.#latest.set(subject, stat);
    }
    stat.count++;
    stat.total_ms += ms;
    stat.max_ms = Math.max(stat.max_ms, ms);
  }
}
