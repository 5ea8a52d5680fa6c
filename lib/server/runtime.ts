import { AuditLog, type Audited } from "@/lib/audit";
import { WriteCheck } from "@/lib/audit/write-check";
import { startAutomations } from "@/lib/automations";
import { startWebhooks } from "@/lib/automations/webhooks";
import { ConfigStore } from "@/lib/config/store";
import { startDoors } from "@/lib/doors";
import { startGateway } from "@/lib/gateway";
import { shareHolds } from "@/lib/gateway/upstream/holds";
import { startHooks } from "@/lib/hooks";
import { Authenticator } from "@/lib/identity";
import { Sessions } from "@/lib/identity/sessions";
import { startPlatform, type Platform } from "@/lib/platform";
import { Cleanup } from "@/lib/platform/cleanup";
import type { ProcessSettings } from "@/lib/platform/settings";
import { startTracing } from "@/lib/platform/tracing";
import { startProof } from "@/lib/proof";
import { startSeals } from "@/lib/seals";
import { SealKeys } from "@/lib/seals/keys";
import { createMetrics } from "./metrics";
import { sectionRules } from "./section-rules";

/** Every service of one replica. Routes get it with each request. */
export type Runtime = Awaited<ReturnType<typeof startStores>> &
  Awaited<ReturnType<typeof startFeatures>> & { close(): Promise<void> };

/** Starts the folders of `lib` from the lowest up. They are closed from the highest down. */
export function startRuntime(
  settings: ProcessSettings,
  databaseUrl: string,
  { serving = true } = {},
): Promise<Runtime> {
  const cleanup = new Cleanup();
  return cleanup.guard(async () => {
    const stores = await startStores(await startPlatform({ settings, databaseUrl, serving }, cleanup), cleanup);
    return { ...stores, ...(await startFeatures(stores, cleanup)), close: () => cleanup.run() };
  });
}

async function startStores(platform: Platform, cleanup: Cleanup) {
  const { settings, database, cipher } = platform;
  const sealKeys = new SealKeys(cipher);
  const config = cleanup.add(await ConfigStore.open({ ...platform, sealKeys, rules: sectionRules(settings) }));
  const audit = cleanup.add(new AuditLog(database, config, sealKeys));
  const retentionDays = () => config.current.settings.audit_retention_days;
  const seals = cleanup.add(startSeals({ ...platform, sealKeys, retentionDays }));
  return { ...platform, config, audit, seals, writeCheck: new WriteCheck(platform, audit) };
}

async function startFeatures(base: Audited, cleanup: Cleanup) {
  const { settings, config, cipher } = base;
  const { tracer } = cleanup.add(await startTracing(settings.environment));
  const sessions = new Sessions(base, settings, cipher);

  const hooks = await startHooks(base, cleanup);
  cleanup.defer(shareHolds(base.notifications));
  const calls = await startGateway({ ...base, ...hooks, tracer }, cleanup);
  const parts = { ...base, ...hooks, ...calls, sessions };
  const doors = await startDoors(parts, cleanup);
  const authenticator = new Authenticator(config, sessions, doors.clientAuth.tokens, settings);

  const automations = cleanup.add(await startAutomations(parts));
  const webhooks = cleanup.add(await startWebhooks({ ...base, automations }));
  const proof = cleanup.add(await startProof(parts));
  const metrics = createMetrics(base, calls.gateway, calls.upstreams);
  return { ...parts, ...doors, authenticator, automations, webhooks, proof, metrics };
}
