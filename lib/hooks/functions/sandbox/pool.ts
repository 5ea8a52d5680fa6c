import { messageOf } from "@/lib/contracts/errors";
import type { Step, StepReport } from "./steps";
import { Thread } from "./thread";

export interface PoolSettings {
  readonly threads: number;
  /** How many of them may be held by steps that have already been too slow once. */
  readonly slowThreads: number;
  readonly memoryBytes: number;
  /** How long a step may keep a thread that others wait for. Each time that is too short, it gets longer. */
  readonly firstTurnMs: number;
  readonly idleMs: number;
}

export interface Task {
  readonly step: Step;
  /** Threads are shared fairly between owners. */
  readonly owner: string;
  onStart(): void;
}

interface Entry extends Task {
  turnMs: number;
  /** When it was last queued or started. */
  since: number;
  isCancelled: boolean;
  isStopping: boolean;
  settle(report: StepReport): void;
}

const INTERRUPTED: StepReport = { end: { kind: "interrupted" } };
const TURN_CHECK_MS = 20;
const TURN_GROWTH = 4;

/** A few threads for any number of steps. Slow steps are stopped and done again later, so that quick ones go on. */
export class Pool {
  readonly #idle = new Map<Thread, NodeJS.Timeout>();
  readonly #running = new Map<Entry, Thread>();
  readonly #servedAt = new Map<string, number>();
  #queue: Entry[] = [];
  #starting: Thread | undefined;
  #turnCheck: NodeJS.Timeout | undefined;

  constructor(private readonly settings: PoolSettings) {}

  /** The report says `interrupted` only after `cancel`. */
  submit(task: Task): { report: Promise<StepReport>; cancel(): void } {
    let settle!: Entry["settle"];
    const report = new Promise<StepReport>((resolve) => (settle = resolve));
    const turnMs = this.settings.firstTurnMs;
    const entry: Entry = { ...task, turnMs, since: 0, isCancelled: false, isStopping: false, settle };
    this.#enqueue(entry);
    this.#dispatch();
    return { report, cancel: () => this.#cancel(entry) };
  }

  #enqueue(entry: Entry): void {
    entry.since = performance.now();
    this.#queue.push(entry);
  }

  #cancel(entry: Entry): void {
    entry.isCancelled = true;
    if (this.#running.has(entry)) return this.#stop(entry);
    this.#queue = this.#queue.filter((each) => each !== entry);
    entry.settle(INTERRUPTED);
  }

  #stop(entry: Entry): void {
    entry.isStopping = true;
    this.#running.get(entry)?.interrupt();
  }

  #isSlow(entry: Entry): boolean {
    return entry.turnMs > this.settings.firstTurnMs;
  }

  /** Of the owner that has the fewest threads and was served longest ago, the step that is first in line. */
  #next(): Entry | undefined {
    const running = [...this.#running.keys()];
    const takesSlow = running.filter((each) => this.#isSlow(each)).length < this.settings.slowThreads;
    const held = ({ owner }: Entry) => running.reduce((count, each) => count + Number(each.owner === owner), 0);
    const served = ({ owner }: Entry) => this.#servedAt.get(owner) ?? 0;
    const order = (a: Entry, b: Entry) =>
      a.owner === b.owner ? a.since + a.turnMs - (b.since + b.turnMs) : held(a) - held(b) || served(a) - served(b);
    let best: Entry | undefined;
    for (const entry of this.#queue) {
      if ((takesSlow || !this.#isSlow(entry)) && (!best || order(entry, best) < 0)) best = entry;
    }
    return best;
  }

  #dispatch(): void {
    for (let entry = this.#next(); entry; entry = this.#next()) {
      // The one used last, so that the others come to their end.
      const thread = [...this.#idle.keys()].at(-1);
      if (!thread) {
        if (!this.#starting && this.#running.size < this.settings.threads) this.#startThread();
        break;
      }
      clearTimeout(this.#idle.get(thread));
      this.#idle.delete(thread);
      if (thread.isAlive) void this.#run(entry, thread);
    }
    if (this.#queue.length + this.#running.size === 0) this.#servedAt.clear();
    if (this.#queue.length === 0 || this.#turnCheck) return;
    this.#turnCheck = setTimeout(() => this.#endTurns(), TURN_CHECK_MS);
  }

  #endTurns(): void {
    this.#turnCheck = undefined;
    const running = [...this.#running.keys()];
    const wanted = this.#queue.length - running.filter((entry) => entry.isStopping).length;
    const overdue = running.filter((entry) => !entry.isStopping && this.#isOverdue(entry));
    for (const entry of overdue.slice(0, Math.max(0, wanted))) this.#stop(entry);
    this.#dispatch();
  }

  /** Whether a step waits for this one's thread, and it has had its turn, or far longer than that step asks for. */
  #isOverdue(entry: Entry): boolean {
    const { threads, slowThreads } = this.settings;
    const isFull = this.#running.size >= threads;
    const rivals = this.#queue.filter((waiting) =>
      this.#isSlow(entry) ? this.#isSlow(waiting) || slowThreads === threads : isFull,
    );
    const ranMs = performance.now() - entry.since;
    return rivals.some((rival) => ranMs >= Math.min(entry.turnMs, rival.turnMs * TURN_GROWTH));
  }

  async #run(entry: Entry, thread: Thread): Promise<void> {
    this.#queue.splice(this.#queue.indexOf(entry), 1);
    this.#running.set(entry, thread);
    entry.since = performance.now();
    this.#servedAt.set(entry.owner, entry.since);
    entry.isStopping = false;
    entry.onStart();
    const report = await thread.run(entry.step);
    this.#running.delete(entry);
    if (report.end.kind !== "interrupted" || entry.isCancelled) entry.settle(report);
    else {
      if (performance.now() - entry.since >= entry.turnMs) entry.turnMs *= TURN_GROWTH;
      this.#enqueue(entry);
    }
    this.#release(thread);
  }

  #startThread(): void {
    const thread = (this.#starting = new Thread(this.settings.memoryBytes));
    void thread.ready
      .catch((error: unknown) => {
        const message = `The sandbox could not start: ${messageOf(error)}`;
        for (const entry of this.#queue.splice(0)) entry.settle({ end: { kind: "failed", message } });
      })
      .then(() => {
        this.#starting = undefined;
        this.#release(thread);
      });
  }

  #release(thread: Thread): void {
    const retire = () => this.#idle.delete(thread) && void thread.end();
    if (thread.isAlive) this.#idle.set(thread, setTimeout(retire, this.settings.idleMs).unref());
    this.#dispatch();
  }
}
