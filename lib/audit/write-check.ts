import { statfs } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { GatehouseError } from "@/lib/contracts/errors";
import type { Platform } from "@/lib/platform";
import { newId } from "@/lib/platform/ids";
import { log } from "@/lib/platform/log";

/** However often it is asked, the database is tried no more than once in this time. */
const FRESH_MS = 1000;
/** While a trial runs, an answer this young is given out, so that a flood of requests does not pile up behind it. */
const USABLE_MS = 5000;
const STATEMENT_MS = 2000;
const ANSWER_MS = 3000;
const LOW_DISK_BYTES = 32 * 2 ** 20;

const UNREACHABLE = "The database cannot be reached";
const DISK_FULL = "the database's disk is full";
const BLOCKED = "the audit table is locked, or the database is too slow";
/** By SQLSTATE. The route is public, so Postgres's own words go only to the log. */
const CAUSES: Record<string, string | undefined> = {
  "53100": DISK_FULL,
  "53300": "the database has no connection to spare",
  "25006": "the database is read-only",
  "42501": "Gatehouse has no permission to write the audit table",
  "42P01": "the audit table is missing",
  "55P03": BLOCKED,
  "57014": BLOCKED,
};
const CONNECTION_FAULT = /^(08|28|3D|55000|57P)/;
const cannotWrite = (cause: string) => `Audit records cannot be written: ${cause}`;

/**
 * Writes a record and its receipt, and takes them back. The commit still has to reach the log and any synchronous
 * standby. A small row may fit where a call's will not, so the series spills to a file as large as a record can be.
 */
const trial = () => `
  BEGIN;
  SET LOCAL statement_timeout = ${STATEMENT_MS};
  SET LOCAL work_mem = 64;
  SET CONSTRAINTS ALL IMMEDIATE;
  SAVEPOINT trial;
  WITH receipt AS (INSERT INTO audit_receipts (chain, entries, mac) VALUES ('calls', '', ''))
  INSERT INTO tool_calls (id, time, user_id, project, tool, door, method, outcome, duration_ms, input_state, output_state, hooks, hook_marks)
  VALUES ('${newId()}', now(), '', '', '', 'mcp', 'tools/call', 'ALLOWED', 0, 'omitted', 'omitted', '[]', '{}')
  ON CONFLICT (id) DO UPDATE SET outcome = excluded.outcome;
  ROLLBACK TO trial;
  SELECT count(*) FROM generate_series(1, 10000) WHERE pg_size_bytes(current_setting('temp_file_limit')) NOT BETWEEN 0 AND 1e6;
  COMMIT`;

/** Finds out whether a call's record could be written now, with no call, on the connection that would write it. */
export class WriteCheck {
  #last: { problem: string | undefined; time: number; wasFailing: boolean } | undefined;
  #running: Promise<string | undefined> | undefined;

  constructor(
    private readonly parts: Pick<Platform, "database" | "settings">,
    private readonly audit: { readonly isFailing: boolean },
  ) {}

  /** Why calls would be refused, in words that anyone may read. Undefined when they would not. */
  async problem(): Promise<string | undefined> {
    const last = this.#last;
    const isContradicted = last && !last.problem && !last.wasFailing && this.audit.isFailing;
    const age = last && !isContradicted ? performance.now() - last.time : Infinity;
    if (age < (this.#running ? USABLE_MS : FRESH_MS)) return last?.problem;
    return (this.#running ??= this.#check());
  }

  async #check(): Promise<string | undefined> {
    const wasFailing = this.audit.isFailing;
    const tried = this.#try();
    const late = sleep(ANSWER_MS, { problem: "The database does not answer", error: undefined }, { ref: false });
    const { problem, error } = await Promise.race([tried, late]);
    if (problem && problem !== this.#last?.problem) log.error({ err: error }, problem);
    if (!problem && this.#last?.problem) log.info("audit records can be written again");
    this.#last = { problem, time: performance.now(), wasFailing };
    // A trial that hangs is not joined by another.
    void tried.then(() => (this.#running = undefined));
    return problem;
  }

  async #try(): Promise<{ problem?: string; error?: unknown }> {
    const send = () => this.parts.database.auditConnection.run({ text: trial() });
    try {
      // As for a record, a connection that was cut or is out of date gets a second chance.
      await send().catch((error) => (/timeout/i.test(String(error)) ? Promise.reject(error) : send()));
      return {};
    } catch (error) {
      return { problem: await this.#explain(error), error };
    }
  }

  async #explain(error: unknown): Promise<string> {
    if (error instanceof GatehouseError) return error.message;
    const code = error instanceof pg.DatabaseError ? error.code : undefined;
    if (code && !CONNECTION_FAULT.test(code))
      return cannotWrite(CAUSES[code] ?? `the audit table refuses them (SQLSTATE ${code})`);
    // Postgres stops when its log has no room.
    const { databaseUrl, dataDir } = this.parts.settings;
    const disk = databaseUrl ? undefined : await statfs(dataDir).catch(() => undefined);
    return disk && disk.bavail * disk.bsize < LOW_DISK_BYTES ? cannotWrite(DISK_FULL) : UNREACHABLE;
  }
}
