import { canonicalJson } from "@/lib/contracts/json";
import type { ExecuteRequest } from "@/lib/contracts/doors/rest";
import { validTraceparent } from "@/lib/gateway/call/spans";
import { callerOf, type ServicePrincipal } from "@/lib/identity/principal";
import { sha256 } from "@/lib/platform/crypto";
import type { HttpRequest } from "@/lib/platform/exchange";
import { executeTool } from "./execute";
import { Idempotency } from "./idempotency";
import type { RestParts } from "./parts";

export function startRestTools(parts: RestParts) {
  const idempotency = new Idempotency(parts);

  /** Gives the JSON of the execution. */
  async function execute(service: ServicePrincipal, body: ExecuteRequest, request: HttpRequest): Promise<string> {
    const given = request.header("idempotency-key");
    const carried = { traceparent: validTraceparent(request.header("traceparent")), requestId: request.id };
    const view = parts.gateway.view();
    // A suspended user is refused even an answer that has been kept.
    if (!given || view.isSuspended(callerOf(view.snapshot, body.user_id, service.project))) {
      return (await executeTool(parts, service, body, { ...carried, signal: request.signal })).answer;
    }
    return idempotency.once(
      sha256(`${service.project} ${given}`),
      sha256(canonicalJson([body.user_id, body.tool_name, body.tool_version ?? null, body.input ?? {}])),
      () => executeTool(parts, service, body, carried),
      () => request.signal.aborted,
    );
  }

  return { execute, close: () => idempotency.close() };
}
