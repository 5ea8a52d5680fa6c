import type { Json, JsonObject } from "@/lib/contracts/json";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { Caller } from "@/lib/engine";
import type { GovernedCall, ReadRequest } from "@/lib/gateway/types";
import { objectsIn } from "@/lib/gateway/wire/json-rpc";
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
  if (call.result.isError === true) return call;
  return { ...call, result: withUriAsAsked(shape.rebuild(call.result, original, sent), sent.uri, call.input.uri) };
}

/** A resource is rebuilt with the URI that the server was sent, which may hold what a token stands for. */
function withUriAsAsked(result: JsonObject, sent: Json | undefined, asked: Json | undefined): JsonObject {
  if (sent === asked || asked === undefined || !Array.isArray(result.contents)) return result;
  const contents = objectsIn(result.contents).map((each) => (each.uri === sent ? { ...each, uri: asked } : each));
  return { ...result, contents };
}
