// Owns the record of each call, from its commit before the answer to reading, counting and exporting it, and the log
// of security events.
import type { Configured } from "@/lib/config";
import type { SnapshotSource } from "@/lib/config/snapshot";
import type { Batcher } from "@/lib/platform/batcher";
import type { Database } from "@/lib/platform/database";
import { log } from "@/lib/platform/log";
import { repeat, type Repeating } from "@/lib/platform/repeat";
import type { SealKeys } from "@/lib/seals/keys";
import { toRow, type AuditEntry } from "./entry";
import { SecurityEvents } from "./events";
import { CallTally } from "./tally";
import { createCallWriter, type Write } from "./writer";

/** What a feature that writes or follows the audit is started with. */
export interface Audited extends Configured {
  readonly audit: AuditLog;
}

export class AuditLog {
  /** Called for each record that could not be written, and so for each call that was refused over one. */
  onFailure?: () => void;
  readonly events: SecurityEvents;
  readonly #config: SnapshotSource;
  readonly #writer: Batcher<Write>;
  readonly #tally: CallTally;
  readonly #listeners: ((entry: AuditEntry) => void)[] = [];
  readonly #upkeep: Repeating[];
  #isFailing = false;

  constructor(database: Database, config: SnapshotSource, sealKeys: SealKeys) {
    this.events = new SecurityEvents(database, sealKeys);
    this.#config = config;
    this.#writer = createCallWriter(database, sealKeys);
    this.#tally = new CallTally(database);
    this.#upkeep = [
      repeat("saving call counts", 1000, () => this.#tally.flush()),
      repeat("deleting old call counts", 60_000, () => this.#tally.prune(config.current.settings.audit_retention_days)),
    ];
  }

  /** Whether the last record could not be written. */
  get isFailing(): boolean {
    return this.#isFailing;
  }

  /** Commits the record of a call that is about to be sent on. */
  begin(entry: AuditEntry): Promise<void> {
    return this.#write(entry, false);
  }

  /** Commits a call's last record. When this rejects, the call must be refused. */
  async finish(entry: AuditEntry, { wasBegun = false } = {}): Promise<void> {
    await this.#write(entry, wasBegun);
    this.#tally.count(entry);
    for (const listener of this.#listeners) {
      try {
        listener(entry);
      } catch (error) {
        log.error({ err: error, call: entry.id }, "a finished call was not handled");
      }
    }
  }

  /** `listener` runs on the busy path after each call's last commit. The entry has not been scrubbed. */
  onFinished(listener: (entry: AuditEntry) => void): void {
    this.#listeners.push(listener);
  }

  /** Brings `call_stats` up to date with this replica's calls. */
  flushCounts(): Promise<void> {
    return this.#tally.flush();
  }

  async close(): Promise<void> {
    await Promise.all([this.#writer.idle(), ...this.#upkeep.map((task) => task.stop())]);
    await this.#tally.flush().catch((error) => log.warn({ err: error }, "the last call counts were not saved"));
  }

  #write(entry: AuditEntry, replaces: boolean): Promise<void> {
    const row = toRow(entry, this.#config.current.settings.audit_payloads);
    return this.#writer.add({ ...row, replaces }).then(
      () => void (this.#isFailing = false),
      (error) => {
        this.#isFailing = true;
        this.onFailure?.();
        throw error;
      },
    );
  }
}
