// Owns the hook logic that needs I/O, and so cannot be in the engine: functions, extensions, approvals, rate limits,
// experiments and the values behind tokens.
import type { Audited } from "@/lib/audit";
import type { Snapshot } from "@/lib/config/snapshot";
import type { Runners } from "@/lib/engine";
import type { Cleanup } from "@/lib/platform/cleanup";
import { startApprovals } from "./approvals";
import { startToolCatalogs } from "./experiments/tool-catalogs";
import { startExtensions } from "./extensions";
import { startFunctions } from "./functions";
import { startRateLimits } from "./limits";
import { startTokens } from "./tokens";

export async function startHooks(parts: Audited, cleanup: Cleanup) {
  const functions = cleanup.add(await startFunctions(parts));
  const extensions = cleanup.add(await startExtensions(parts));
  const tokens = cleanup.add(startTokens(parts));
  const approvals = cleanup.add(await startApprovals({ ...parts, tokens }));
  const rateLimits = cleanup.add(await startRateLimits(parts));
  const toolCatalogs = cleanup.add(await startToolCatalogs(parts));
  const runnersFor = (snapshot: Snapshot): Runners => ({
    functionHook: (hook) => functions.handlerFor(hook, snapshot),
    extensionHook: (hook) => extensions.handlerFor(hook, snapshot),
    approvalHook: (hook) => approvals.handlerFor(hook),
    tokenKey: tokens.key,
    takeFromLimit: (limit) => rateLimits.take(limit),
  });
  return { functions, extensions, approvals, toolCatalogs, tokens, runnersFor };
}
