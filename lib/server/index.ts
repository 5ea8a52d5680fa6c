// Owns the server process: it listens, wires all features together (`runtime.ts`), and answers by the routes in `http/`.
import { once } from "node:events";
import http from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { GatehouseError } from "@/lib/contracts/errors";
import { Api } from "@/lib/server/http/api";
import { applyCors } from "@/lib/server/http/cors";
import { errorReply } from "@/lib/server/http/errors";
import { NodeRequest, writeReply } from "@/lib/server/http/node-adapter";
import { startRuntime, type Runtime } from "./runtime";
import { Cleanup } from "@/lib/platform/cleanup";
import { startEmbeddedPostgres } from "@/lib/platform/embedded";
import { REQUEST_ID_HEADER } from "@/lib/platform/exchange";
import { log } from "@/lib/platform/log";
import type { ProcessSettings } from "@/lib/platform/settings";
import { watchConfigFile } from "./config-file";
import { startDashboard, type Dashboard, type DashboardMode } from "./dashboard";
import { addAcceptors } from "./node-tuning/more-acceptors";
import { tune } from "./node-tuning";
import { trackRequestContexts, type Track } from "./node-tuning/request-contexts";

const DRAIN_MS = 25_000;
const BACKLOG = 4096;

export interface RunningServer {
  readonly runtime: Runtime;
  /** Lets calls that are under way finish, then stops all that was started. */
  stop(): Promise<void>;
}

/** Without a dashboard, it serves the APIs alone. */
export function startServer(settings: ProcessSettings, dashboardMode?: DashboardMode): Promise<RunningServer> {
  const cleanup = new Cleanup();
  return cleanup.guard(async () => {
    // The port comes first, so that a busy one is reported before anything else is touched.
    let handle: http.RequestListener = (incoming, response) => {
      const reply = errorReply(new GatehouseError("unavailable", "Gatehouse is starting"));
      writeReply(response.setHeader("retry-after", "1"), new NodeRequest(incoming, response, []), reply);
    };
    // Idle connections outlast a load balancer's usual 60 s, so that it is the one to close them.
    const server = http.createServer({ keepAliveTimeout: 65_000 }, (incoming, response) => {
      if (applyCors(incoming, response, settings) !== "answered") handle(incoming, response);
    });
    await listen(server, settings);
    cleanup.defer(() => server.close().closeAllConnections());
    const acceptors = await tune("acceptors", settings.environment, () => addAcceptors(server, BACKLOG));
    if (acceptors) cleanup.add(acceptors);

    const databaseUrl = settings.databaseUrl ?? cleanup.add(await startEmbeddedPostgres(settings.dataDir)).url;
    const runtime = cleanup.add(await startRuntime(settings, databaseUrl));
    if (settings.configFile) cleanup.add(await watchConfigFile(runtime, settings.configFile));
    const api = new Api(runtime);
    const dashboard = dashboardMode && cleanup.add(await startDashboard(runtime, api, dashboardMode));

    // The development server also works between requests.
    const track =
      dashboardMode === "development" ? undefined : await tune("contexts", settings.environment, trackRequestContexts);
    handle = dispatcher(runtime, api, dashboard, track);
    cleanup.defer(() => drain(runtime, api));
    return { runtime, stop: () => cleanup.run() };
  });
}

function dispatcher(
  runtime: Runtime,
  api: Api,
  dashboard: Dashboard | undefined,
  track: Track | undefined,
): http.RequestListener {
  return async (incoming, response) => {
    const request = new NodeRequest(incoming, response, runtime.settings.trustedProxies);
    try {
      if (api.isBusyRoute(request.method, request.path))
        return writeReply(response, request, await api.handle(request));
      response.setHeader(REQUEST_ID_HEADER, request.id);
      const serve = async () => {
        if (runtime.clientAuth.serve(incoming, response)) return;
        if (dashboard) await dashboard.serve(incoming, response, request);
        else writeReply(response, request, await api.handle(request));
      };
      await (track ? track(response, serve) : serve());
    } catch (error) {
      log.error({ err: error, request: request.id }, "a request could not be answered");
      response.destroy();
    }
  };
}

async function listen(server: http.Server, { host, port }: ProcessSettings): Promise<void> {
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), "listening");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const problem =
      code === "EADDRINUSE"
        ? `Port ${port} is already in use: set PORT to another`
        : `Cannot listen on ${host}:${port}: ${message}`;
    throw new Error(problem, { cause: error });
  }
}

async function drain(runtime: Runtime, api: Api): Promise<void> {
  runtime.mcp.drain();
  api.drain();
  void runtime.approvals.releaseHeld();
  const giveUpAt = Date.now() + DRAIN_MS;
  while (api.inFlight > 0 && Date.now() < giveUpAt) await sleep(25);
  if (api.inFlight > 0) log.warn({ requests: api.inFlight }, "stopping with requests unanswered");
}
