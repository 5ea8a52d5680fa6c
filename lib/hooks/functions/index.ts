import type { Snapshot } from "@/lib/config/snapshot";
import type { FunctionTest } from "@/lib/contracts/hooks/functions";
import type { Hook } from "@/lib/contracts/hooks";
import type { Json } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import type { Audited } from "@/lib/audit";
import { scrubValues } from "@/lib/engine/scrub";
import type { Call, HookHandler } from "@/lib/engine";
import { invoke } from "./invoke";
import { payloadOf } from "./payload";
import type { RunFailure, Stopper } from "./sandbox/run";
import { secretValuesOf, withholding } from "./secrets";
import { testRun, type Requester } from "./test-run";
import { verdictOf } from "./verdict";

export { NEEDS_NETWORK } from "./sandbox/waits";

export type FunctionRun = { readonly ok: true; readonly value: Json; readonly version: number } | RunFailure;

export async function startFunctions(parts: Audited) {
  const stoppers = new Set<Stopper>();
  return {
    /** With `offline`, a run that tries to fetch fails with `NEEDS_NETWORK`, whatever its code catches. */
    handlerFor(
      hook: Hook,
      snapshot: Snapshot,
      { offline = false, withheld = [] as readonly string[] } = {},
    ): HookHandler {
      const saved = snapshot.functions.get(hook.function ?? "");
      if (!saved) throw new Error(`There is no function "${hook.function}"`);
      const custom = withholding(saved, withheld);
      const options = { timeoutMs: hook.timeout_ms, offline, stoppers };
      const judge = async (call: Call, result?: ToolResult) => {
        // A replay or a saved test is judged by the call's own time.
        const now = call.rehearsal && !call.shadowOnly ? call.time : undefined;
        return verdictOf(
          custom,
          await invoke(custom, payloadOf(call, result), { ...options, now }),
          call.input,
          result,
        );
      };
      return { pre: judge, post: judge };
    },

    /** Calls a function with any payload. What it returns comes without its secrets, and `undefined` as null. */
    async run(name: string, payload: Json): Promise<FunctionRun> {
      const custom = parts.config.current.functions.get(name);
      if (!custom) return { ok: false, status: "ERROR", message: `There is no function "${name}"` };
      const answer = await invoke(custom, payload, { stoppers });
      if (!answer.ok) return { ok: false, status: answer.status, message: answer.message };
      return {
        ok: true,
        value: scrubValues(answer.value ?? null, secretValuesOf(custom)),
        version: custom.version ?? 1,
      };
    },

    test: (test: FunctionTest, requester: Requester) => testRun(parts, test, requester, stoppers),

    async close(): Promise<void> {
      for (const stop of stoppers) stop({ ok: false, status: "ERROR", message: "Gatehouse is stopping" });
    },
  };
}
