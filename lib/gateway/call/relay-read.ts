import type { JsonObject } from "@/lib/contracts/json";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { Caller } from "@/lib/engine";
import type { GovernedCall, ReadRequest } from "@/lib/gateway/types";
import type { Operation } from "./forward";
import { govern, type GovernParts } from "./govern";
import { isGranted } from "./grants";
import { READ_SHAPES } from "./read-shapes";
import { standIn } from "./stand-in";
import type { Lookup, View } from "./view";

/** Why a caller may not have a server's resources and prompts. Access hooks that hide all its tools hide these too. */
export async function serverRefusal(view: View, caller: Caller, server: Server): Promise<string | undefined> {
  const lockOut = view.lockOut(caller);
  if (lockOut) return lockOut.reason;
  if (!isGranted(view.snapshot, caller, server)) return "The user has no grant for this server";
  return (await view.hidesServer(caller, server)) ? "Access hooks hide every tool of this server" : undefined;
}

/** Governs a read as a `READ` call. The `result` is in the method's own form, unless it has `isError`. */
export async function relayRead(
  parts: GovernParts,
  { server, method, prompt, ...request }: ReadRequest,
): Promise<GovernedCall> {
  const shape = READ_SHAPES[method];
  const tool = standIn(server, prompt ?? method);
  let sent: JsonObject = {};
  let original: JsonObject = {};
  const operation: Operation = {
    method,
    paramsFor: (_tool, input) => (prompt === undefined ? (sent = input) : { name: prompt, arguments: input }),
    asToolResult: (result) => shape.show((original = result), sent),
  };
  const lookUp = async (view: View, caller: Caller): Promise<Lookup> => {
    const reason = await serverRefusal(view, caller, server);
    return reason ? { tool, traces: [], refusal: { kind: "denied", reason } } : { tool, traces: [] };
  };
  const call = await govern(parts, { ...request, tool: tool.name }, { operation, lookUp });
  return call.result.isError === true ? call : { ...call, result: shape.rebuild(call.result, original, sent) };
}
