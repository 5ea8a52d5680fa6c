import { v5 as uuidv5 } from "uuid";
import type { Runs } from "@/lib/automations/runs";
import type { Configured } from "@/lib/config";
import { repeat, type Repeating } from "@/lib/platform/repeat";
import { lastTick, nextTick } from "./cron";
import { listeningFor } from "./listening";

/** After downtime, the latest missed time still runs, unless it is older than this. */
const CATCH_UP_MS = 86_400_000;

const scheduled = listeningFor("schedule");

/** Every replica fires every schedule. The run's id comes from the time, so there is one run all the same. */
export function watchSchedules({ config }: Configured, runs: Runs): Repeating {
  const quietUntil = new WeakMap<object, number>();
  return repeat("starting scheduled runs", 500, async () => {
    for (const automation of scheduled(config.current.automations)) {
      const { name, trigger, updated_at } = automation;
      const now = Date.now();
      if (now < (quietUntil.get(automation) ?? 0)) continue;
      const tick = lastTick(trigger, now + 1);
      if (tick && tick.getTime() > Math.max(Date.parse(updated_at), now - CATCH_UP_MS)) {
        const time = tick.toISOString();
        const id = uuidv5(`schedule:${name}:${time}`, uuidv5.URL);
        await runs.start(automation, { id, trigger: "schedule", source: null, payload: { time } });
      }
      quietUntil.set(automation, nextTick(trigger, now)?.getTime() ?? Infinity);
    }
  });
}
