import { randomUUID } from "node:crypto";
import { once } from "node:events";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { messageOf } from "@/lib/contracts/errors";
import { PACKAGE_ROOT } from "@/lib/platform/package-info";
import type { Step, StepReport, ThreadSettings } from "./steps";

const WORKER_FILE = path.join(PACKAGE_ROOT, "dist", "sandbox.worker.js");
const MARK = `${randomUUID()}:`;
/** Code inside a native call, such as a huge sort, does not see the interrupt. Its thread is then ended. */
const INTERRUPT_GRACE_MS = 100;

/** A worker thread that does one step at a time. */
export class Thread {
  /** Rejects if it cannot start. */
  readonly ready: Promise<unknown>;
  isAlive = true;
  readonly #worker: Worker;
  readonly #interrupt = new Int32Array(new SharedArrayBuffer(4));
  #settle: ((report: StepReport) => void) | undefined;
  #grace: NodeJS.Timeout | undefined;

  constructor(memoryBytes: number) {
    this.#worker = new Worker(WORKER_FILE, {
      workerData: { memoryBytes, interrupt: this.#interrupt, mark: MARK } satisfies ThreadSettings,
      env: {},
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 4, maxOldGenerationSizeMb: 256 },
    });
    this.ready = once(this.#worker, "message");
    this.#worker.on("message", (report: StepReport) => this.#report(report));
    this.#worker.on("error", (error) => {
      this.isAlive = false;
      this.#report({ end: { kind: "failed", message: `The sandbox stopped: ${messageOf(error)}` } });
    });
    this.#worker.unref();
  }

  run(step: Step): Promise<StepReport> {
    Atomics.store(this.#interrupt, 0, 0);
    this.#worker.postMessage(step);
    return new Promise((resolve) => (this.#settle = resolve));
  }

  /** Makes the step that is under way end soon. */
  interrupt(): void {
    Atomics.store(this.#interrupt, 0, 1);
    this.#grace ??= setTimeout(() => void this.end(), INTERRUPT_GRACE_MS);
  }

  async end(): Promise<void> {
    this.isAlive = false;
    await this.#worker.terminate();
    this.#report({ end: { kind: "interrupted" } });
  }

  #report(report: StepReport): void {
    const settle = this.#settle;
    clearTimeout(this.#grace);
    this.#settle = this.#grace = undefined;
    if (report.broken) void this.end();
    settle?.(report);
  }
}
