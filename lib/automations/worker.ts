import { setTimeout as sleep } from "node:timers/promises";
import { log } from "@/lib/platform/log";
import { repeat, type Repeating } from "@/lib/platform/repeat";
import type { Definitions } from "./definitions";
import { Execution } from "./execution";
import { Journal } from "./history/journal";
import { Lease } from "./lease";
import { RunQueue } from "./queue";
import type { StepServices } from "./steps/step";

/** For each automation, so that a flood or a slow server holds up no other. */
export const RUNS_AT_ONCE = 32;
const POLL_MS = 250;
/** Between two claims. It caps the worker's share of the process while tool calls are waiting for it. */
const PAUSE_MS = { calm: 2, busy: 100 };
const BUSY_FROM_CALLS = 8;
const DRAIN_MS = 10_000;

export class Worker {
  readonly #queue: RunQueue;
  readonly #held = new Map<Lease, Promise<void>>();
  /** By the id of the run. */
  readonly #journals = new Map<string, Journal>();
  readonly #stopper = new AbortController();
  readonly #claiming: Repeating;
  readonly #leaseKeeping: Repeating[];
  #isWoken = true;
  #endIdling: (() => void) | undefined;

  constructor(
    private readonly services: StepServices,
    private readonly definitions: Definitions,
  ) {
    this.#queue = new RunQueue(services.database);
    // Before the call's record commits, and so before a write is sent on: a crash in the call then leaves nothing.
    services.audit.addToCommits(({ run_id, sensitive }) => {
      const journal = run_id !== null && sensitive.length > 0 ? this.#journals.get(run_id) : undefined;
      return journal && { statements: journal.learn(sensitive).then(() => []) };
    });
    this.#claiming = repeat("taking automation runs", PAUSE_MS.calm, () => this.#claim());
    this.#leaseKeeping = [
      repeat("renewing leases", 500, () => this.#renew()),
      // Apart from renewal, which hangs when the database does.
      repeat("ending lapsed leases", 250, async () => this.#held.forEach((_, lease) => lease.abortIfLapsed())),
    ];
  }

  /** Says that a run may be due. Without it, the next poll finds the run. */
  wake(): void {
    this.#isWoken = true;
    this.#endIdling?.();
  }

  /** Lets the steps under way finish, and hands their runs back to the queue. */
  async close(): Promise<void> {
    this.#stopper.abort();
    this.wake();
    await this.#claiming.stop();
    const giveUp = setTimeout(() => this.#held.forEach((_, lease) => lease.abort()), DRAIN_MS);
    await Promise.all(this.#held.values());
    clearTimeout(giveUp);
    await Promise.all(this.#leaseKeeping.map((task) => task.stop()));
  }

  async #claim(): Promise<void> {
    if (!this.#isWoken) await this.#idle();
    else if (this.#othersCalls() >= BUSY_FROM_CALLS) await sleep(PAUSE_MS.busy);
    this.#isWoken = false;
    const room = this.#room();
    if (room.size === 0 || this.#stopper.signal.aborted) return;

    const claimedAt = performance.now();
    const heldIds = [...this.#held.keys()].map(({ run }) => run.id);
    for (const run of await this.#queue.claim(room, heldIds)) {
      const lease = new Lease(run, claimedAt, this.#queue, this.#stopper.signal);
      this.#held.set(lease, this.#work(lease));
    }
  }

  #idle(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, POLL_MS).unref();
      this.#endIdling = () => resolve(clearTimeout(timer));
    });
  }

  #othersCalls(): number {
    return this.services.gateway.inFlight - this.services.ownCalls.size;
  }

  #room(): Map<string, number> {
    const room = new Map([...this.services.config.current.automations.keys()].map((name) => [name, RUNS_AT_ONCE]));
    for (const { run } of this.#held.keys()) {
      const left = (room.get(run.automation) ?? 0) - 1;
      if (left > 0) room.set(run.automation, left);
      else room.delete(run.automation);
    }
    return room;
  }

  async #work(lease: Lease): Promise<void> {
    try {
      const steps = await this.definitions.read(lease.run.definition_id);
      const journal = new Journal(this.services, lease);
      this.#journals.set(lease.run.id, journal);
      await new Execution(this.services, lease, journal, steps).advance();
    } catch (error) {
      // As after a crash: what was committed decides how the run goes on when the lease has ended.
      log.warn({ err: error, run: lease.run.id }, "an automation run was interrupted, and will be taken up again");
    }
    this.#journals.delete(lease.run.id);
    this.#held.delete(lease);
    this.wake();
  }

  async #renew(): Promise<void> {
    const leases = [...this.#held.keys()].filter((lease) => lease.needsRenewal);
    if (leases.length === 0) return;
    const sentAt = performance.now();
    const renewed = new Set(await this.#queue.renew(leases.map(({ run }) => run)));
    for (const lease of leases) if (renewed.has(lease.run.id)) lease.confirm(sentAt);
  }
}
