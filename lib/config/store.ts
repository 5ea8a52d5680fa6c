import type { ConfigChange } from "@/lib/contracts/audit";
import type { Cipher } from "@/lib/platform/crypto";
import type { Database, Transaction } from "@/lib/platform/database";
import { log } from "@/lib/platform/log";
import type { Notifications } from "@/lib/platform/notifications";
import { repeat, type Repeating } from "@/lib/platform/repeat";
import type { SealKeys } from "@/lib/seals/keys";
import type { Author } from "./author";
import { checkDraft } from "./check-draft";
import { addConsequences } from "./consequences";
import { Draft } from "./draft";
import { loadSnapshot } from "./load-snapshot";
import { findSecretMoves, judgeSecretMoves, type SecretMove } from "./secret-moves";
import type { AllSectionRules } from "./section-rules";
import type { Snapshot, SnapshotSource } from "./snapshot";
import { writeDraft } from "./write-draft";

const TOPIC = "config";
/** Covers a lost notification, within the second that a change may take to reach every replica. */
const POLL_MS = 400;

export interface Changed {
  readonly changes: ConfigChange[];
  /** The configuration with the change in it. After a dry run, it is not the one in force. */
  readonly snapshot: Snapshot;
  readonly warnings: string[];
  readonly secretMoves: readonly SecretMove[];
}

export interface ChangeOptions {
  readonly dryRun?: boolean;
  /** Refuses to keep a submitted item's secret for a new receiver, even while `bind_secrets` is off. */
  readonly asksAgain?: boolean;
}

interface StoreParts {
  readonly database: Database;
  readonly notifications: Notifications;
  readonly cipher: Cipher;
  readonly sealKeys: SealKeys;
  readonly rules: AllSectionRules;
}

class DryRunRollback extends Error {
  constructor(readonly changed: Changed) {
    super("dry run");
  }
}

/** Keeps this replica's snapshot current, and is the one way to change the configuration. */
export class ConfigStore implements SnapshotSource {
  readonly #parts: StoreParts;
  readonly #listeners = new Set<(snapshot: Snapshot, previous: Snapshot) => void>();
  readonly #poll: Repeating;
  #current: Snapshot;
  #isCutOff = false;
  #refreshing: Promise<unknown> = Promise.resolve();
  #nextRefresh: Promise<Snapshot> | undefined;
  #changing: Promise<unknown> = Promise.resolve();

  private constructor(parts: StoreParts, first: Snapshot) {
    this.#parts = parts;
    this.#current = first;
    parts.notifications.subscribe(TOPIC, () => this.refresh());
    this.#poll = repeat("reading the configuration", POLL_MS, () => this.refresh());
  }

  static async open(parts: StoreParts): Promise<ConfigStore> {
    return new ConfigStore(parts, await load(parts));
  }

  get current(): Snapshot {
    return this.#current;
  }

  /** Whether the last attempt to read the configuration failed. */
  get isCutOff(): boolean {
    return this.#isCutOff;
  }

  get rules(): AllSectionRules {
    return this.#parts.rules;
  }

  subscribe(listener: (snapshot: Snapshot, previous: Snapshot) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Gives a snapshot that has every change committed before this call. Callers share one query. */
  refresh(): Promise<Snapshot> {
    this.#nextRefresh ??= this.#refreshing.then(() => {
      this.#nextRefresh = undefined;
      return this.#catchUp();
    });
    this.#refreshing = this.#nextRefresh.then(
      () => (this.#isCutOff = false),
      () => (this.#isCutOff = true),
    );
    return this.#nextRefresh;
  }

  /**
   * Runs `edit` on the newest configuration, checks the result, and commits it with its change-log entries.
   * When this resolves, the change is in force on this replica.
   */
  change(by: Author | string, edit: (draft: Draft) => unknown, options: ChangeOptions = {}): Promise<Changed> {
    const author = typeof by === "string" ? { actor: by } : by;
    // One at a time, so that waiting changes do not each hold a connection.
    const changed = this.#changing.then(async () => {
      try {
        const result = await this.#parts.database.prisma.$transaction((transaction) =>
          this.#write(transaction, author, edit, options),
        );
        await this.refresh();
        return result;
      } catch (error) {
        if (error instanceof DryRunRollback) return error.changed;
        throw error;
      }
    });
    this.#changing = changed.catch(() => undefined);
    return changed;
  }

  async close(): Promise<void> {
    await Promise.all([this.#poll.stop(), this.#changing, this.#refreshing]);
  }

  async #write(transaction: Transaction, author: Author, edit: (draft: Draft) => unknown, options: ChangeOptions) {
    const { cipher, sealKeys, rules, notifications } = this.#parts;
    const [locked] = await transaction.$queryRaw<{ version: number }[]>`
      SELECT config_version AS version FROM installation FOR UPDATE`;
    const isCurrent = locked?.version === this.#current.version;
    const draft = new Draft(
      isCurrent ? this.#current : await loadSnapshot(transaction, cipher, this.#current),
      transaction,
      rules,
    );
    await edit(draft);
    addConsequences(draft, author);

    const time = new Date();
    const snapshot = draft.result(time);
    const secretMoves = findSecretMoves(draft, snapshot);
    judgeSecretMoves(draft, secretMoves, options.asksAgain ?? false);
    await checkDraft(draft, snapshot, rules);
    const changes = await writeDraft(draft, { author, time, rules, cipher, sealKeys });
    const changed = { changes, snapshot, warnings: draft.warnings, secretMoves };
    if (options.dryRun) throw new DryRunRollback(changed);
    if (changes.length > 0) await notifications.publish(TOPIC, "", transaction);
    return changed;
  }

  async #catchUp(): Promise<Snapshot> {
    const { rows } = await this.#parts.database.busyPool.query<{ version: number }>(
      "SELECT config_version AS version FROM installation",
    );
    const previous = this.#current;
    if (rows[0]?.version === previous.version) return previous;

    this.#current = await load(this.#parts, previous);
    for (const listener of this.#listeners) {
      try {
        listener(this.#current, previous);
      } catch (error) {
        log.error({ err: error }, "a configuration change was not handled");
      }
    }
    return this.#current;
  }
}

function load({ database, cipher }: StoreParts, previous?: Snapshot): Promise<Snapshot> {
  return database.busyPrisma.$transaction((transaction) => loadSnapshot(transaction, cipher, previous), {
    isolationLevel: "RepeatableRead",
  });
}
