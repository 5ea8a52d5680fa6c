import { setTimeout as sleep } from "node:timers/promises";
import type { RunStatus } from "@/lib/contracts/automations/runs";
import { LEASE_MS, type ClaimedRun, type RunQueue, type Save } from "./queue";

/** A worker gives up this long before another may take over, so the two never work at once. */
const MARGIN_MS = 2000;
const RENEW_AFTER_MS = 2000;
const SAVE_AGAIN_MS = 250;

/** This worker's hold on one run. Times are when a write was sent, which is before the database's clock read. */
export class Lease {
  readonly #aborter = new AbortController();
  #confirmedAt: number;

  constructor(
    readonly run: ClaimedRun,
    claimedAt: number,
    private readonly queue: RunQueue,
    private readonly stopping: AbortSignal,
  ) {
    this.#confirmedAt = claimedAt;
  }

  get signal(): AbortSignal {
    return this.#aborter.signal;
  }

  get needsRenewal(): boolean {
    return performance.now() - this.#confirmedAt > RENEW_AFTER_MS;
  }

  /** Whether another step may begin. */
  get mayGoOn(): boolean {
    this.abortIfLapsed();
    return !this.signal.aborted && !this.stopping.aborted;
  }

  confirm(sentAt: number): void {
    this.#confirmedAt = Math.max(this.#confirmedAt, sentAt);
  }

  abortIfLapsed(): void {
    if (performance.now() - this.#confirmedAt > LEASE_MS - MARGIN_MS) this.abort();
  }

  abort(): void {
    this.#aborter.abort();
  }

  async save(progress: Save): Promise<RunStatus | undefined> {
    const sentAt = performance.now();
    const status = await this.queue.save(this.run, progress);
    if (status) this.confirm(sentAt);
    return status;
  }

  /** Waits out a database outage, since a step's result is worth keeping and a stale claim writes nothing. */
  async persist<Result>(write: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        return await write();
      } catch (error) {
        if (this.stopping.aborted) throw error;
        await sleep(SAVE_AGAIN_MS);
      }
    }
  }
}
