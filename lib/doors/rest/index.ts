import { canonicalJson } from "@/lib/contracts/json";
import type { ExecuteRequest } from "@/lib/contracts/doors/rest";
import { validTraceparent } from "@/lib/gateway/call/spans";
import { lockOutOf } from "@/lib/identity/deleted-users";
import type { ServicePrincipal } from "@/lib/identity/principal";
import { sha256 } from "@/lib/platform/crypto";
import type { HttpRequest } from "@/lib/platform/exchange";
import { executeTool, originOf } from "./execute";
import { Idempotency } from "./idempotency";
import type { RestParts } from "./parts";
import { refuseRepeat } from "./repeat";

export function startRestTools(parts: RestParts) {
  const idempotency = new Idempotency(parts);

  /** Gives the JSON of the execution. */
  async function execute(service: ServicePrincipal, body: ExecuteRequest, request: HttpRequest): Promise<string> {
    const given = request.header("idempotency-key");
    const carried = { traceparent: validTraceparent(request.header("traceparent")), requestId: request.id };
    if (!given) return (await executeTool(parts, service, body, { ...carried, signal: request.signal })).answer;

    const { snapshot } = parts.gateway.view();
    const asked = [body.user_id, body.tool_name, body.tool_version ?? null, body.input ?? {}];
    const origin = originOf(snapshot, service, body, request.id);
    // Refused at once, whatever is stored under the key.
    if (lockOutOf(snapshot, origin.user.id)) return (await executeTool(parts, service, body, carried)).answer;
    // The same request for an id that has changed hands is another request.
    const deletion = snapshot.deletions.get(origin.user.id);
    const { answer, isRepeat } = await idempotency.once(
      sha256(`${service.project} ${given}`),
      sha256(canonicalJson(deletion ? [...asked, deletion.deleted_at] : asked)),
      () => executeTool(parts, service, body, carried),
      () => request.signal.aborted,
    );
    if (!isRepeat) return answer;
    return (await refuseRepeat(parts, origin, body, snapshot)) ?? answer;
  }

  return { execute, close: () => idempotency.close() };
}
