import { GatehouseError } from "@/lib/contracts/errors";
import type { AuthorizationView, AuthorizeRequest } from "@/lib/contracts/doors/rest";
import { callerOf, type ServicePrincipal } from "@/lib/identity/principal";
import { FLOW_TOPIC, type Flow } from "@/lib/gateway/oauth/flow-store";
import { RestError, toolNotFound } from "./errors";
import type { RestParts } from "./parts";
import { unlistedServer, visibleTool } from "./tools";

/** Clients want an id even when there is nothing to wait for. */
const NOTHING_TO_DO = "completed";
/** Shorter than a shutdown waits for open requests. Clients simply ask again. */
const MAX_WAIT_MS = 20_000;
const POLL_MS = 1000;

const describeFlow = ({ id, userId, provider, needed, stepUp }: Flow) => ({
  id,
  user_id: userId,
  provider_id: provider,
  scopes: [...new Set([...needed, ...(stepUp?.lacked ?? [])])],
});

export async function authorizeTool(
  parts: RestParts,
  { project, actor, keyId }: ServicePrincipal,
  request: AuthorizeRequest,
): Promise<AuthorizationView> {
  const { gateway, broker } = parts;
  const view = gateway.view();
  const caller = callerOf(view.snapshot, request.user_id, project);
  const lockOut = view.lockOut(caller);
  if (lockOut) {
    const name = view.snapshot.users.has(caller.user.id) ? "user_suspended" : "user_deleted";
    throw new RestError(400, name, lockOut.reason);
  }
  const tool = await visibleTool(view, caller, request.tool_name, request.tool_version);
  const server = tool?.server ?? (await unlistedServer(parts, caller, request.tool_name));
  if (!server) throw toolNotFound();

  const user = caller.user.id;
  const { auth } = tool ?? server;
  const completed = { id: NOTHING_TO_DO, status: "completed", user_id: user } as const;
  if (!auth) return completed;
  const need = {
    user,
    server,
    auth,
    project,
    delegate: { actor, keyId },
    deliversLink: true,
    nextUri: request.next_uri ?? undefined,
  };
  const found = await broker.credentials.authorizeTool(need, tool?.upstreamName);
  if (found.kind === "refused") {
    const { kind, reason } = found.refusal;
    // Not 403, which clients take for a missing consent.
    throw kind === "denied"
      ? new RestError(400, "provider_not_allowed", reason)
      : new GatehouseError("upstream_failed", reason);
  }
  if (found.kind === "authorize") return { ...describeFlow(found.flow), status: "pending", url: found.url };
  const { holdings } = await broker.credentials.inspect(need);
  return { ...completed, provider_id: auth.provider, scopes: auth.scopes, context: { user_info: holdings?.userInfo } };
}

/** A failed flow is an error, since clients go on polling after any status but `completed`. */
export async function authorizationStatus(
  { broker, notifications }: RestParts,
  { project }: ServicePrincipal,
  { id, wait }: { id: string; wait: number },
  signal: AbortSignal,
): Promise<AuthorizationView> {
  if (id === NOTHING_TO_DO) return { id, status: "completed" };
  const giveUpAt = Date.now() + Math.min(wait * 1000, MAX_WAIT_MS);
  for (;;) {
    const flow = await broker.flows.find(id);
    if (flow?.project !== project)
      throw new RestError(404, "authorization_not_found", "There is no such authorization");
    const standing = await broker.consents.standing(flow);
    if (standing.status === "failed") throw new RestError(400, "authorization_failed", standing.reason);
    if (standing.status === "completed") {
      return { ...describeFlow(flow), status: "completed", context: { user_info: standing.userInfo } };
    }
    if (Date.now() >= giveUpAt || signal.aborted) return { ...describeFlow(flow), ...standing };

    await new Promise<void>((resolve) => {
      const timer = setTimeout(wake, Math.min(POLL_MS, giveUpAt - Date.now()));
      const unsubscribe = notifications.subscribe(FLOW_TOPIC, (slot) => slot === flow.slot && wake());
      function wake() {
        clearTimeout(timer);
        unsubscribe();
        resolve();
      }
    });
  }
}
