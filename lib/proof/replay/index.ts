import { setImmediate as nextTurn } from "node:timers/promises";
import type { Snapshot } from "@/lib/config/snapshot";
import { GatehouseError, invalid } from "@/lib/contracts/errors";
import type { Hook } from "@/lib/contracts/hooks";
import type { ReplayEvent, ReplayRequest } from "@/lib/contracts/proof/replay";
import type { ProofParts } from "@/lib/proof/parts";
import { Trial, type Tester } from "@/lib/proof/trial";
import { Findings } from "./findings";
import { createJudge } from "./judge";
import { countCalls, recordedCalls, type Period } from "./recorded-calls";

const MAX_AT_ONCE = 3;
/** How long live calls may have to wait for their turn on the event loop. */
const SLICE_MS = 1;
const PROGRESS_MS = 100;
/** A function that hangs would otherwise take its whole timeout for each record. */
const MAX_TIMEOUTS = 3;

export class Replays {
  readonly #parts: ProofParts;
  #running = 0;
  #closed = false;

  constructor(parts: ProofParts) {
    this.#parts = parts;
  }

  /** Rejects a bad draft at once. The replay runs while its events are read, and ends with its `result`. */
  async start(
    { hook: given, since, until }: ReplayRequest,
    tester: Tester,
    signal: AbortSignal,
  ): Promise<AsyncGenerator<ReplayEvent>> {
    const { hook, snapshot } = await this.#checked(given);
    if (this.#running >= MAX_AT_ONCE) {
      throw new GatehouseError("rate_limited", `${MAX_AT_ONCE} replays are running: wait for one to end`);
    }
    const period = { since: new Date(since ?? 0), until: new Date(until ?? Date.now() + 1) };
    return this.#run(hook, snapshot, period, new Trial(this.#parts, "replay", tester), signal);
  }

  close(): void {
    this.#closed = true;
  }

  /** A draft is checked exactly as saving it would check it, and gets the stored secrets of the hook it edits. */
  async #checked(given: ReplayRequest["hook"]): Promise<{ hook: Hook; snapshot: Snapshot }> {
    const { config } = this.#parts;
    const draft = typeof given === "string" ? undefined : { ...given, name: given.name ?? "Draft" };
    const { snapshot } = draft
      ? await config.change("replay", (change) => change.put("hooks", draft, "hook"), { dryRun: true })
      : { snapshot: config.current };
    const hook = snapshot.hooks.get(String(draft?.name ?? given).trim());
    if (!hook) throw invalid([{ path: "hook", message: `There is no hook "${String(given)}"` }]);
    return { hook, snapshot };
  }

  async *#run(
    hook: Hook,
    snapshot: Snapshot,
    period: Period,
    trial: Trial,
    signal: AbortSignal,
  ): AsyncGenerator<ReplayEvent> {
    const { database } = this.#parts;
    const judge = createJudge(this.#parts, snapshot, hook, trial, signal);
    const findings = new Findings(hook);
    this.#running++;
    try {
      const total = await countCalls(database, period);
      let [yieldAt, reportAt] = [0, 0];
      for await (const page of recordedCalls(database, period, hook.event === "post_tool_use")) {
        for (const call of page) {
          if (performance.now() >= yieldAt) {
            await nextTurn();
            yieldAt = performance.now() + SLICE_MS;
            if (yieldAt >= reportAt) {
              reportAt = yieldAt + PROGRESS_MS;
              yield { type: "progress", examined: findings.examined, total };
            }
          }
          const stopped = this.#reasonToStop(findings, signal);
          if (stopped) return yield { type: "result", result: findings.result(stopped) };
          findings.add(call, await judge(call));
        }
      }
      yield { type: "result", result: findings.result(null) };
    } finally {
      this.#running--;
    }
  }

  #reasonToStop({ timeouts }: Findings, signal: AbortSignal): string | undefined {
    if (signal.aborted) return "It was cancelled";
    if (this.#closed) return "Gatehouse is shutting down";
    return timeouts >= MAX_TIMEOUTS ? `The hook timed out on ${MAX_TIMEOUTS} calls` : undefined;
  }
}
