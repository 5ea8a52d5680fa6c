// Owns the record of each call, from its commit before the answer to reading, counting and exporting it, and the log
// of security events.
import type { Configured } from "@/lib/config";
import type { SnapshotSource } from "@/lib/config/snapshot";
import type { Batcher } from "@/lib/platform/batcher";
import type { Database } from "@/lib/platform/database";
import { log } from "@/lib/platform/log";
import { repeat, type Repeating } from "@/lib/platform/repeat";
import type { SealKeys } from "@/lib/seals/keys";
import { EarlierQuestions } from "./earlier-questions";
import { toRow, type AuditEntry } from "./entry";
import { SecurityEvents } from "./events";
import { CallTally } from "./tally";
import { createCallWriter, createJointWriter, type JointWrite, type Statement, type Write } from "./writer";

/** What a feature that writes or follows the audit is started with. */
export interface Audited extends Configured {
  readonly audit: AuditLog;
}

/** What a feature adds to the commit of one record. */
export interface Addition {
  /** The record waits for these, and is not written without them. */
  readonly statements: Promise<readonly Statement[]>;
  onEnded?(isCommitted: boolean): void;
}

type Adder = (entry: AuditEntry) => Addition | undefined;

export class AuditLog {
  /** Called for each record that could not be written, and so for each call that was refused over one. */
  onFailure?: () => void;
  readonly events: SecurityEvents;
  readonly #config: SnapshotSource;
  readonly #writer: Batcher<Write>;
  readonly #jointWriter: Batcher<JointWrite>;
  readonly #questions: EarlierQuestions;
  readonly #adders: Adder[] = [];
  readonly #tally: CallTally;
  readonly #listeners: ((entry: AuditEntry) => void)[] = [];
  readonly #upkeep: Repeating[];
  #isFailing = false;

  constructor(database: Database, config: SnapshotSource, sealKeys: SealKeys) {
    this.events = new SecurityEvents(database, sealKeys);
    this.#config = config;
    this.#writer = createCallWriter(database, sealKeys);
    this.#jointWriter = createJointWriter(database, sealKeys);
    this.#questions = new EarlierQuestions(database, sealKeys);
    this.addToCommits((entry) => this.#questions.scrubbing(entry));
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

  /** `adder` runs on the busy path before each record's commit, a `PENDING` one's too. The entry has not been scrubbed. */
  addToCommits(adder: Adder): void {
    this.#adders.push(adder);
  }

  /** Brings `call_stats` up to date with this replica's calls. */
  flushCounts(): Promise<void> {
    return this.#tally.flush();
  }

  async close(): Promise<void> {
    await Promise.all([this.#writer.idle(), this.#jointWriter.idle(), ...this.#upkeep.map((task) => task.stop())]);
    await this.#tally.flush().catch((error) => log.warn({ err: error }, "the last call counts were not saved"));
  }

  #write(entry: AuditEntry, replaces: boolean): Promise<void> {
    const { row, details } = toRow(entry, this.#config.current.settings.audit_payloads);
    const write = { row: this.#questions.marked(entry, row), details, replaces };
    const additions = this.#additionsTo(entry);
    return (additions ? this.#writeJointly(write, additions) : this.#writer.add(write)).then(
      () => void (this.#isFailing = false),
      (error) => {
        this.#isFailing = true;
        this.onFailure?.();
        throw error;
      },
    );
  }

  #additionsTo(entry: AuditEntry): Addition[] | undefined {
    let additions: Addition[] | undefined;
    for (const adder of this.#adders) {
      const addition = adder(entry);
      if (addition) (additions ??= []).push(addition);
    }
    return additions;
  }

  async #writeJointly(write: Write, additions: readonly Addition[]): Promise<void> {
    let isCommitted = false;
    try {
      const statements = (await Promise.all(additions.map((addition) => addition.statements))).flat();
      await (statements.length > 0 ? this.#jointWriter.add({ ...write, statements }) : this.#writer.add(write));
      isCommitted = true;
    } finally {
      for (const addition of additions) addition.onEnded?.(isCommitted);
    }
  }
}
