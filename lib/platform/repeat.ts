import { setTimeout as sleep } from "node:timers/promises";
import { log } from "./log";

export interface Repeating {
  /** Resolves once a run that is under way has ended. */
  stop(): Promise<void>;
}

/** Runs `task` with `pauseMs` before each run. A run of failures is logged once. */
export function repeat(purpose: string, pauseMs: number, task: (stopped: AbortSignal) => Promise<unknown>): Repeating {
  const stopper = new AbortController();
  const { signal } = stopper;
  const loop = (async () => {
    let failing = false;
    while (await sleep(pauseMs, true, { signal, ref: false }).catch(() => false)) {
      try {
        await task(signal);
        if (failing) log.info(`${purpose} works again`);
        failing = false;
      } catch (error) {
        if (!failing && !signal.aborted) log.warn({ err: error }, `${purpose} failed, and will be tried again`);
        failing = true;
      }
    }
  })();
  return {
    stop() {
      stopper.abort();
      return loop;
    },
  };
}
