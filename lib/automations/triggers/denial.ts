import { LRUCache } from "lru-cache";
import { v5 as uuidv5 } from "uuid";
import type { AuditEntry } from "@/lib/audit/entry";
import type { Runs } from "@/lib/automations/runs";
import type { JsonObject } from "@/lib/contracts/json";
import type { Audited } from "@/lib/audit";
import { scrubValues } from "@/lib/engine/scrub";
import { listeningFor, passesFilter } from "./listening";

const MINUTE_MS = 60_000;

const listening = listeningFor("hook_denial");

/** A denial's runs commit with its audit record, so neither exists without the other. */
export function watchDenials({ audit, config, settings }: Audited, runs: Runs): void {
  const started = new LRUCache<string, number>({ max: 10_000, ttl: MINUTE_MS, noUpdateTTL: true });

  audit.addToCommits((entry) => {
    const hook = entry.refusedBy;
    if (hook === undefined) return undefined;
    const automations = listening(config.current.automations);
    if (automations.length === 0 || !isAgentsDenial(entry)) return undefined;

    const payload = payloadOf(entry, hook, settings.baseUrl);
    const keyOf = (name: string) => `${name} ${entry.user}`;
    const countOf = (name: string) => started.get(keyOf(name)) ?? 0;
    const due = automations.filter((automation) => {
      const { hooks, max_per_minute } = automation.trigger;
      // The cap also breaks a loop that goes through another system and comes back as an agent's call.
      if (countOf(automation.name) >= max_per_minute || (hooks.length > 0 && !hooks.includes(hook))) return false;
      return passesFilter(automation, payload);
    });
    if (due.length === 0) return undefined;

    const count = (by: number) => due.forEach(({ name }) => started.set(keyOf(name), Math.max(0, countOf(name) + by)));
    count(1);
    // Only a key acts for a user at these doors, so its makers stand for the initiator.
    const cause = { callers: [entry.user], keyId: entry.key_id };
    const insertions = due.map((automation) => {
      // The id comes from the call, so a write that is repeated starts no second run.
      const id = uuidv5(automation.name, entry.id);
      return runs.insertion(automation, { id, trigger: "hook_denial", source: entry.id, cause, payload });
    });
    return {
      statements: Promise.all(insertions),
      onEnded: (isCommitted) => (isCommitted ? runs.onQueued() : count(-1)),
    };
  });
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
    ran: entry.ran === true,
    reason: scrubValues(entry.reason ?? "", entry.sensitive),
    url: `${baseUrl}/settings/ai-governance/audit?open=${id}`,
  };
}
