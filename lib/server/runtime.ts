import { startApprovals } from "@/lib/hooks/approvals";
import { AuditLog } from "@/lib/audit/audit-log";
import { listCalls } from "@/lib/audit/calls";
import { startAutomations } from "@/lib/automations";
import { createBuiltinToolsets } from "@/lib/gateway/builtin";
import { startClientAuth } from "@/lib/doors/sign-in";
import type { Snapshot } from "@/lib/config/snapshot";
import { ConfigStore } from "@/lib/config/store";
import type { Core } from "@/lib/core";
import type { Runners } from "@/lib/engine";
import { startExtensions } from "@/lib/hooks/extensions";
import { startFunctions } from "@/lib/hooks/functions";
import { Gateway } from "@/lib/gateway/call/gateway";
import { createMcpEndpoint } from "@/lib/doors/mcp/endpoint";
import { startUpstreams } from "@/lib/gateway/upstream";
import { Authenticator } from "@/lib/identity/authenticator";
import { Sessions } from "@/lib/identity/sessions";
import { startBroker } from "@/lib/gateway/oauth";
import { Cleanup } from "@/lib/platform/cleanup";
import { openCipher } from "@/lib/platform/data-key";
import { openDatabase } from "@/lib/platform/database";
import { migrate } from "@/lib/platform/migrate";
import { Notifications } from "@/lib/platform/notifications";
import type { ProcessSettings } from "@/lib/platform/settings";
import { startTracing } from "@/lib/platform/tracing";
import { startProof } from "@/lib/proof";
import { startRateLimits } from "@/lib/hooks/limits";
import { startRestTools } from "@/lib/doors/rest";
import { startSeals } from "@/lib/seals";
import { startToolCatalogs } from "@/lib/hooks/experiments/tool-catalogs";
import { startWebhooks } from "@/lib/automations/webhooks";
import { createMetrics } from "./metrics";
import { sectionRules } from "./section-rules";

/** Every service of one replica. Routes get it with each request. */
export type Runtime = Awaited<ReturnType<typeof startFeatures>> & { close(): Promise<void> };

export function startRuntime(
  settings: ProcessSettings,
  databaseUrl: string,
  { serving = true } = {},
): Promise<Runtime> {
  const cleanup = new Cleanup();
  return cleanup.guard(async () => {
    const core = await startCore(settings, databaseUrl, serving, cleanup);
    return { ...(await startFeatures(core, cleanup)), close: () => cleanup.run() };
  });
}

async function startCore(settings: ProcessSettings, url: string, serving: boolean, cleanup: Cleanup): Promise<Core> {
  const database = cleanup.add(await openDatabase(url));
  await migrate(database.pool);
  const cipher = await openCipher(database, settings);
  const notifications = cleanup.add(await Notifications.open(database));
  const config = cleanup.add(
    await ConfigStore.open({ database, notifications, cipher, rules: sectionRules(settings) }),
  );
  const audit = cleanup.add(new AuditLog(database, config, cipher));
  return { settings, database, notifications, cipher, config, audit, serving };
}

async function startFeatures(core: Core, cleanup: Cleanup) {
  const { settings, database, config, cipher } = core;
  const seals = cleanup.add(startSeals(core));
  const { tracer } = cleanup.add(await startTracing(settings.environment));

  const functions = cleanup.add(await startFunctions(core));
  const extensions = cleanup.add(await startExtensions(core));
  const approvals = cleanup.add(await startApprovals(core));
  const rateLimits = cleanup.add(await startRateLimits(core));
  const runnersFor = (snapshot: Snapshot): Runners => ({
    functionHook: (hook) => functions.handlerFor(hook, snapshot),
    extensionHook: (hook) => extensions.handlerFor(hook, snapshot),
    approvalHook: (hook) => approvals.handlerFor(hook),
    takeFromLimit: (limit) => rateLimits.take(limit),
  });

  const builtin = createBuiltinToolsets({
    lastRefusal: async ({ user, project }) =>
      (await listCalls(database, { user: user.id, project, outcome: "DENIED", limit: 1 })).items[0],
  });
  const upstreams = cleanup.add(await startUpstreams({ ...core, builtin }));
  const broker = cleanup.add(await startBroker({ ...core, upstreams }));
  const maxCallsPerServer = Math.ceil(settings.maxInFlight * 0.75);
  const gateway = new Gateway({
    ...core,
    upstreams,
    credentials: broker.credentials,
    tracer,
    runnersFor,
    maxCallsPerServer,
  });
  const mcp = cleanup.add(createMcpEndpoint({ ...core, gateway, upstreams }));

  const restTools = cleanup.add(startRestTools({ ...core, gateway, broker }));

  const sessions = new Sessions(core, settings, cipher);
  const clientAuth = cleanup.add(await startClientAuth({ ...core, sessions }));
  const authenticator = new Authenticator(config, sessions, clientAuth.tokens, settings);

  const automations = cleanup.add(await startAutomations({ ...core, gateway, functions, approvals }));
  const webhooks = cleanup.add(await startWebhooks({ ...core, automations }));
  const proof = cleanup.add(await startProof({ ...core, upstreams, functions, runnersFor }));
  const toolCatalogs = cleanup.add(await startToolCatalogs(core));
  const metrics = createMetrics(core, gateway, upstreams);

  return {
    ...core,
    ...{ seals, functions, extensions, approvals, upstreams, broker, gateway, mcp, restTools },
    ...{ sessions, clientAuth, authenticator, automations, webhooks, proof, toolCatalogs, metrics },
  };
}
