import { LRUCache } from "lru-cache";
import type { AuditEntry } from "@/lib/audit/entry";
import type { Runs } from "@/lib/automations/runs";
import type { JsonObject } from "@/lib/contracts/json";
import type { Audited } from "@/lib/audit";
import { scrubValues } from "@/lib/engine/scrub";
import { log } from "@/lib/platform/log";
import { listeningFor, passesFilter } from "./listening";

const MINUTE_MS = 60_000;

const listening = listeningFor("hook_denial");

export function watchDenials({ audit, config, settings }: Audited, runs: Runs) {
  const started = new LRUCache<string, number>({ max: 10_000, ttl: MINUTE_MS, noUpdateTTL: true });
  const starting = new Set<Promise<unknown>>();

  audit.onFinished((entry) => {
    const hook = entry.refusedBy;
    if (hook === undefined) return;
    const automations = listening(config.current.automations);
    if (automations.length === 0 || !isAgentsDenial(entry)) return;

    const payload = payloadOf(entry, hook, settings.baseUrl);
    for (const automation of automations) {
      const { hooks, max_per_minute } = automation.trigger;
      const key = `${automation.name} ${entry.user}`;
      const count = started.get(key) ?? 0;
      // The cap also breaks a loop that goes through another system and comes back as an agent's call.
      if (count >= max_per_minute || (hooks.length > 0 && !hooks.includes(hook))) continue;
      if (!passesFilter(automation, payload)) continue;
      started.set(key, count + 1);
      const start = runs
        .start(automation, { trigger: "hook_denial", source: entry.id, payload })
        .catch((error) => log.error({ err: error, call: entry.id }, "a denial's run could not be started"))
        .finally(() => starting.delete(start));
      starting.add(start);
    }
  });
  return { stop: () => Promise.all(starting) };
}

/** Not a run's own call, an admin's trial, a hook that broke, or a call that is held for approval. */
function isAgentsDenial({ door, hooks, refusedBy }: AuditEntry): boolean {
  const trace = hooks.findLast(({ name }) => name === refusedBy);
  return door !== "automation" && door !== "playground" && trace?.status === "DENIED" && !trace.approval_id;
}

/** It holds nothing of the call's input or output. */
function payloadOf(entry: AuditEntry, hook: string, baseUrl: string): JsonObject {
  const { id, user, project, tool, server } = entry;
  return {
    call_id: id,
    time: new Date(entry.time).toISOString(),
    ...{ user, project, tool, server, hook },
    reason: scrubValues(entry.reason ?? "", entry.sensitive),
    url: `${baseUrl}/settings/ai-governance/audit?open=${id}`,
  };
}
