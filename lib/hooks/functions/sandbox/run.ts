import { availableParallelism } from "node:os";
import { messageOf } from "@/lib/contracts/errors";
import { FUNCTION_LIMITS, type ConsoleLine } from "@/lib/contracts/hooks/functions";
import { formatBytes } from "@/lib/contracts/limits";
import { Pool } from "./pool";
import type { Step, StepReport } from "./steps";
import { Waits } from "./waits";

const MIB = 1024 * 1024;
/** Arguments past this would not fit a small thread's memory for long. */
const SMALL_ARGUMENTS = 1 * MIB;
/** Endless loops must leave a core for the calls. */
const SLOW_THREADS = availableParallelism() > 2 ? 2 : 1;
/** The time limit counts from when a run first gets a thread. This bounds the wait for it. */
const MAX_QUEUE_MS = 15_000;
/** For the memory of all runs that are waiting. One function may fill only half, so it cannot crowd out the rest. */
const WAITING_BYTES = 96 * MIB;

export interface RunRequest {
  readonly name: string;
  readonly code: string;
  /** A JSON array. Left out, the code is only compiled. */
  readonly args?: string;
  readonly timeoutMs: number;
  readonly allowedHosts: readonly string[];
  readonly offline?: boolean;
  /** What the clock reads when the run begins. Left out: the real time. */
  readonly now?: number;
  /** Given, `console` is captured, without these values. */
  readonly captureWithout?: readonly string[];
  /** Holds the way to stop the run for as long as it lasts. */
  readonly stoppers?: Set<Stopper>;
}

export type Stopper = (reason: RunFailure) => void;

export interface RunFailure {
  readonly ok: false;
  readonly status: "ERROR" | "TIMEOUT";
  readonly message: string;
}

/** `json` is empty for `undefined`. */
type RunEnd = { readonly ok: true; readonly json: string } | RunFailure;
export type RunResult = RunEnd & { readonly console: ConsoleLine[] };

const failure = (status: RunFailure["status"], message: string): RunFailure => ({ ok: false, status, message });

// The whole process shares these, which is what bounds its memory. Their threads start when they are needed, end
// when they have been idle, and never keep the process alive.
const smallPool = new Pool({
  threads: SLOW_THREADS + 2,
  slowThreads: SLOW_THREADS,
  memoryBytes: 16 * MIB,
  firstTurnMs: 100,
  idleMs: 60_000,
});
const largePool = new Pool({
  threads: 1,
  slowThreads: 1,
  memoryBytes: FUNCTION_LIMITS.memoryBytes,
  firstTurnMs: 1000,
  idleMs: 3000,
});
const waitingBytes = new Map<string, number>();

/** Never rejects. */
export function runInSandbox(request: RunRequest): Promise<RunResult> {
  return new Run(request).finish();
}

class Run {
  readonly #lines: ConsoleLine[] = [];
  #pool: Pool;
  #waits: Waits | undefined;
  #timer: NodeJS.Timeout;
  #hasStarted = false;
  #stopped: RunFailure | undefined;
  #cancelStep: (() => void) | undefined;
  #heldBytes = 0;

  constructor(private readonly request: RunRequest) {
    this.#pool = (request.args?.length ?? 0) > SMALL_ARGUMENTS ? largePool : smallPool;
    const message = `The sandbox had no thread free for ${MAX_QUEUE_MS} ms`;
    this.#timer = setTimeout(() => this.#stop(failure("TIMEOUT", message)), MAX_QUEUE_MS);
  }

  async finish(): Promise<RunResult> {
    this.request.stoppers?.add(this.#stop);
    const end = await this.#steps().catch((error: unknown) => failure("ERROR", messageOf(error)));
    clearTimeout(this.#timer);
    this.#waits?.end();
    this.#hold(0);
    this.request.stoppers?.delete(this.#stop);
    return { ...end, console: this.#lines };
  }

  readonly #stop: Stopper = (reason) => {
    this.#stopped ??= reason;
    this.#cancelStep?.();
    this.#waits?.end();
  };

  async #steps(): Promise<RunEnd> {
    const { code, args, now } = this.request;
    let step: Step = args === undefined ? { kind: "check", code } : { kind: "start", code, args, now };
    while (!this.#stopped) {
      const { end, console = [] }: StepReport = await this.#submit(step);
      this.#lines.push(...console);
      if (this.#stopped || end.kind === "interrupted") continue;
      if (end.kind === "returned") return { ok: true, json: end.json };
      if (end.kind === "failed") return failure("ERROR", end.message);
      if (end.kind === "out_of_memory") {
        const message = `The function needed more than ${formatBytes(FUNCTION_LIMITS.memoryBytes)} of memory`;
        if (this.#pool === largePool) return failure("ERROR", message);
        this.#pool = largePool;
        continue;
      }
      this.#hold(end.image.length);
      const waits = (this.#waits ??= new Waits(this.request));
      waits.begin(end.requests);
      if (waits.isEmpty) return failure("TIMEOUT", "The function waits for a promise that nothing can settle");
      step = { kind: "resume", image: end.image, answer: JSON.stringify(await waits.next()) };
    }
    return this.#stopped;
  }

  #submit(step: Step): Promise<StepReport> {
    const { name, captureWithout: secrets } = this.request;
    const { consoleLines, consoleLineLength: maxLineLength } = FUNCTION_LIMITS;
    const console = secrets && { maxLines: consoleLines - this.#lines.length, maxLineLength, secrets };
    const task = this.#pool.submit({ step: { ...step, console }, owner: name, onStart: () => this.#startClock() });
    this.#cancelStep = task.cancel;
    return task.report;
  }

  #startClock(): void {
    if (this.#hasStarted) return;
    this.#hasStarted = true;
    clearTimeout(this.#timer);
    const { timeoutMs } = this.request;
    const message = `The function did not finish within ${timeoutMs} ms`;
    this.#timer = setTimeout(() => this.#stop(failure("TIMEOUT", message)), timeoutMs);
  }

  #hold(bytes: number): void {
    const { name } = this.request;
    const own = (waitingBytes.get(name) ?? 0) + bytes - this.#heldBytes;
    this.#heldBytes = bytes;
    if (own > 0) waitingBytes.set(name, own);
    else waitingBytes.delete(name);
    if (bytes === 0) return;
    const all = [...waitingBytes.values()].reduce((sum, each) => sum + each);
    if (own <= WAITING_BYTES / 2 && all <= WAITING_BYTES) return;
    const limits = `${formatBytes(WAITING_BYTES / 2)} for one function and ${formatBytes(WAITING_BYTES)} for all`;
    throw new Error(`Runs that wait for a fetch or a timer hold too much memory. The limit is ${limits}`);
  }
}
