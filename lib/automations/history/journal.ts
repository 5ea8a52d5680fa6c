import type { Lease } from "@/lib/automations/lease";
import type { Progress } from "@/lib/automations/queue";
import type { Configured } from "@/lib/config";
import type { RunStatus, StepRecord } from "@/lib/contracts/automations/runs";
import type { Transaction } from "@/lib/platform/database";
import { log } from "@/lib/platform/log";
import { scrubCopies } from "./copies";
import { mayGoOn, RunHistory } from "./run-history";
import { joined } from "./scrub";
import { dropMessages, withoutPayloads } from "./without-payloads";

/** Writes the history of a run that this worker holds, so that no write shows what may not be kept. */
export class Journal {
  readonly history: RunHistory;
  /** How often the row has been scrubbed from outside, as far as this worker knows. */
  #scrubs: number;
  /** Values that the copies of the run's data still hold. */
  #inCopies: readonly string[] = [];

  constructor(
    private readonly parts: Configured,
    private readonly lease: Lease,
  ) {
    this.history = new RunHistory(parts.cipher, lease.run);
    this.#scrubs = lease.run.scrubs;
  }

  /** Takes what hooks found in one of the run's calls. Never rejects: the next save makes up for a failure. */
  async learn(values: readonly string[]): Promise<void> {
    if (!this.history.learn(values)) return;
    this.#inCopies = joined(this.#inCopies, values);
    await this.#scrubCopies().catch((error) =>
      log.warn({ err: error, run: this.lease.run.id }, "a run could not be scrubbed yet"),
    );
  }

  /** Gives the run's status now, or undefined when the claim is no longer good. */
  save({ status, error, dueInMs }: Progress): Promise<RunStatus | undefined> {
    const { history, lease, parts } = this;
    return lease.persist(async () => {
      await this.#scrubCopies();
      const isEmptied =
        (status === "succeeded" || status === "failed") && !parts.config.current.settings.audit_payloads;
      if (isEmptied && history.records.some(({ type }) => type === "approval"))
        await dropMessages(parts.database, [lease.run.id]);
      return this.#write(parts.database.prisma, (scrubs) => {
        const columns = isEmptied
          ? withoutPayloads(history.payload, history.records)
          : history.columns({ mayGoOn: mayGoOn(status, history.records), error });
        return lease.save({ ...columns, status, dueInMs, scrubs });
      });
    });
  }

  /** Commits these records with a transaction. Gives whether the claim was still good. */
  saveWithin(transaction: Transaction, records: readonly StepRecord[]): Promise<boolean> {
    const { id, claim } = this.lease.run;
    return this.#write(transaction, async (scrubs) => {
      const data = this.history.columns({ mayGoOn: true, records });
      return (await transaction.automationRun.updateMany({ where: { id, claim, scrubs }, data })).count > 0;
    });
  }

  /** Writes again when the row was scrubbed meanwhile, which the write would otherwise undo. */
  async #write<Result>(client: Transaction, write: (scrubs: number) => Promise<Result>): Promise<Result> {
    const { id, claim } = this.lease.run;
    for (;;) {
      const result = await write(this.#scrubs);
      if (result) return result;
      const select = { scrubs: true, originals: true, removed: true };
      const row = await client.automationRun.findFirst({ where: { id, claim }, select });
      if (!row || row.scrubs === this.#scrubs) return result;
      this.history.catchUp(row);
      this.#scrubs = row.scrubs;
    }
  }

  async #scrubCopies(): Promise<void> {
    const values = this.#inCopies;
    if (values.length === 0) return;
    await scrubCopies(this.parts, this.lease.run.id, values);
    if (values === this.#inCopies) this.#inCopies = [];
  }
}
