// Owns automations: their triggers, incoming webhooks among them, their steps, and the durable runs that carry them out.
import { whyIdle, type Automation, type AutomationView } from "@/lib/contracts/automations";
import type { ResourceView } from "@/lib/contracts";
import { listenerUrl } from "@/lib/contracts/automations/webhooks";
import { repeat } from "@/lib/platform/repeat";
import { Definitions } from "./definitions";
import { sweepPayloads } from "./history/sweep";
import { Runs } from "./runs";
import type { StepServices } from "./steps/step";
import { watchApprovals } from "./triggers/approval";
import { nextTick } from "./triggers/cron";
import { watchDenials } from "./triggers/denial";
import { watchSchedules } from "./triggers/schedule";
import { deleteExpiredGrants, deleteOldRuns } from "./upkeep";
import { Worker } from "./worker";

export type Automations = Awaited<ReturnType<typeof startAutomations>>;

export async function startAutomations(parts: Omit<StepServices, "ownCalls">) {
  const services: StepServices = { ...parts, ownCalls: new Set() };
  const definitions = new Definitions(parts);
  const worker = parts.serving ? new Worker(services, definitions) : undefined;
  const wake = () => worker?.wake();
  const runs = new Runs(parts.database, definitions, wake);

  watchApprovals(services, runs);
  watchDenials(parts, runs);
  const timers = parts.serving
    ? [
        watchSchedules(parts, runs),
        repeat("deleting old runs", 300_000, (stopped) => deleteOldRuns(parts, stopped)),
        repeat("emptying runs and deliveries", 1000, (stopped) => sweepPayloads(parts, stopped)),
        repeat("deleting expired grants", 30_000, () => deleteExpiredGrants(parts)),
      ]
    : [];

  return {
    runs,
    definitions,
    wake,
    /** Adds what reads show. */
    async present(automations: ResourceView<Automation>[]): Promise<AutomationView[]> {
      const latest = await runs.latest(automations.map(({ name }) => name));
      return automations.map((automation) => {
        const { trigger } = automation;
        const view = { ...automation, last_run: latest.get(automation.name) ?? null };
        if (trigger.type === "schedule" && !whyIdle(automation)) {
          return { ...view, next_run_at: nextTick(trigger, Date.now())?.toISOString() };
        }
        if (trigger.type !== "webhook") return view;
        const { listener_id = "" } = trigger;
        const url = listenerUrl(parts.settings.baseUrl, listener_id);
        return { ...view, listener_id, url, trigger: { ...trigger, url, secret_generated: undefined } };
      });
    },
    close: () => Promise.all([worker?.close(), ...timers.map((timer) => timer.stop())]),
  };
}
