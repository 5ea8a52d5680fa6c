import type { Snapshot } from "@/lib/config/snapshot";
import { stringifyJson } from "@/lib/contracts/json";
import type { ExecuteRequest, Execution } from "@/lib/contracts/doors/rest";
import type { RefusalKind } from "@/lib/contracts/gateway/tools";
import { errorTextOf, outputOf } from "@/lib/engine/output";
import type { GovernedCall, Origin } from "@/lib/gateway/types";
import { callerOf, type ServicePrincipal } from "@/lib/identity/principal";
import { withoutUnsetParameters } from "./definition";
import { authorizationRequired, toolNotFound } from "./errors";
import type { Attempt } from "./idempotency";
import { findTool } from "./names";
import type { RestParts } from "./parts";
import { unlistedServer } from "./tools";

const ERROR_KINDS: Record<RefusalKind, string> = {
  denied: "CONTEXT_DENIED",
  rate_limited: "CONTEXT_DENIED",
  timed_out: "NETWORK_TRANSPORT_RUNTIME_TIMEOUT",
  invalid_input: "TOOL_RUNTIME_BAD_INPUT_VALUE",
  internal: "UPSTREAM_RUNTIME_UNMAPPED",
};

interface Carried {
  readonly requestId: string;
  readonly traceparent?: string;
  readonly signal?: AbortSignal;
}

export function originOf(
  snapshot: Snapshot,
  { project, keyId, actor }: ServicePrincipal,
  { user_id }: ExecuteRequest,
  requestId: string,
): Origin {
  return { ...callerOf(snapshot, user_id, project), door: "rest", keyId, initiator: actor, requestId };
}

/** Makes the call. It throws a `RestError` only when the tool has certainly not run. */
export async function executeTool(
  parts: RestParts,
  service: ServicePrincipal,
  request: ExecuteRequest,
  { requestId, ...carried }: Carried,
): Promise<Attempt> {
  const started = performance.now();
  const { snapshot, catalog } = parts.gateway.view();
  const origin = originOf(snapshot, service, request, requestId);
  const tool = findTool(catalog, request.tool_name, request.tool_version);
  if (tool === null) throw toolNotFound();

  const input = request.input ?? {};
  // An unknown name is passed on as well, so that the attempt is in the audit.
  const call = await parts.gateway.call({
    ...carried,
    origin,
    tool: tool?.name ?? request.tool_name,
    input: tool ? withoutUnsetParameters(tool, input) : input,
  });
  if (call.authorizationUrl) throw authorizationRequired();
  if (call.unknownTool) {
    const { credentials } = parts.broker;
    const server = await unlistedServer(parts, origin, request.tool_name);
    const need = server?.auth && { user: origin.user.id, project: origin.project, server, auth: server.auth };
    const lacksConsent = need && !credentials.denial(need) && !(await credentials.inspect(need)).isConnected;
    throw lacksConsent ? authorizationRequired() : toolNotFound();
  }
  return { answer: executionOf(call, started), mayHaveRun: call.reachedUpstream };
}

/** The JSON that a client gets for a call. */
export function executionOf(call: GovernedCall, started: number): string {
  const success = call.result.isError !== true;
  const execution: Execution = {
    id: call.id,
    execution_id: call.id,
    execution_type: "immediate",
    status: success ? "success" : "failed",
    success,
    duration: Math.round((performance.now() - started) * 100) / 100,
    finished_at: new Date().toISOString(),
    output: success ? { value: outputOf(call.result) } : { error: errorOf(call) },
  };
  return stringifyJson(execution);
}

/** A refusal is a failed execution, not an HTTP error: clients would repeat a 429 and take a 403 for a missing consent. */
function errorOf({ refusal, result, reachedUpstream, isLimited }: GovernedCall) {
  const message = errorTextOf(result);
  if (isLimited) return { kind: ERROR_KINDS.internal, message, can_retry: !reachedUpstream };
  if (!refusal) return { kind: "TOOL_RUNTIME_FATAL", message, can_retry: false };
  const hasHookFailed = refusal.hook !== undefined && (refusal.kind === "internal" || refusal.kind === "timed_out");
  const kind = hasHookFailed ? "CONTEXT_CHECK_FAILED" : ERROR_KINDS[refusal.kind];
  return { kind, message, can_retry: !reachedUpstream && refusal.kind !== "denied" };
}
