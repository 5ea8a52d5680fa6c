import type { Snapshot } from "@/lib/config/snapshot";
import type { ExecuteRequest } from "@/lib/contracts/doors/rest";
import type { Refusal } from "@/lib/engine";
import { TOOL_CALL } from "@/lib/gateway/call/forward";
import { denied } from "@/lib/gateway/call/ending";
import { Ledger } from "@/lib/gateway/call/ledger";
import type { Origin } from "@/lib/gateway/types";
import { wasRevoked } from "@/lib/identity/keys";
import { callerOf } from "@/lib/identity/principal";
import { authorizationRequired, toolNotFound, type RestError } from "./errors";
import { executionOf } from "./execute";
import { findTool } from "./names";
import type { RestParts } from "./parts";

/**
 * A stored result is only for someone who could make the call now. Gives undefined for them. Anyone else's repeat is
 * recorded and refused as a new call would be, but is never passed to the gateway, where it might run a second time.
 */
export async function refuseRepeat(
  { gateway, broker, audit }: RestParts,
  asked: Origin,
  request: ExecuteRequest,
  began: Snapshot,
): Promise<string | undefined> {
  const started = performance.now();
  // The repeat may have waited for the first call to end.
  const view = gateway.view();
  const origin = { ...asked, ...callerOf(view.snapshot, asked.user.id, asked.project) };
  const tool = findTool(view.catalog, request.tool_name, request.tool_version);
  // The earlier call's record has the input, as the hooks left it.
  const ledger = new Ledger({ origin, tool: tool?.name ?? request.tool_name, input: {} }, TOOL_CALL.method);

  async function refuse({ kind, reason }: Refusal, error?: RestError): Promise<string> {
    const ending = denied({ kind, reason: `${reason}. The stored result of the earlier call is withheld` });
    await audit.finish(ledger.entry(ending));
    if (error) throw error;
    return executionOf(ledger.answer(ending), started);
  }

  const lockOut = view.lockOut(origin);
  if (lockOut) return refuse(lockOut);
  if (wasRevoked(origin.keyId, began, view.snapshot)) return refuse({ kind: "denied", reason: "The key was revoked" });
  if (!tool) return refuse({ kind: "denied", reason: "There is no such tool" }, toolNotFound());

  const found = await view.lookUp(origin, tool.name);
  ledger.tool = found.tool;
  ledger.hooks = found.traces;
  if (found.refusal) return refuse(found.refusal, toolNotFound());

  const { server, auth } = found.tool;
  if (!auth) return undefined;
  const need = { user: origin.user.id, project: origin.project, server, auth };
  const reason = broker.credentials.denial(need);
  if (reason) return refuse({ kind: "denied", reason });
  if ((await broker.credentials.inspect(need)).isConnected) return undefined;
  return refuse({ kind: "denied", reason: "The user's connection has ended" }, authorizationRequired());
}
