import type { CallRecord } from "@/lib/contracts/audit";
import { isJsonObject, parseJson } from "@/lib/contracts/json";
import type { DryRun } from "@/lib/contracts/doors/playground";

const textOf = (value: unknown) => (typeof value === "string" ? value : undefined);

export function callFromRecord(record: Partial<Record<keyof CallRecord, unknown>>): Partial<DryRun> {
  const { input, output, output_state } = record;
  const outputIsKept = output !== null && output_state !== "cut" && output_state !== "omitted";
  return {
    tool: textOf(record.tool),
    user: textOf(record.user),
    project: textOf(record.project),
    input: isJsonObject(input) ? input : undefined,
    output: outputIsKept ? (output as DryRun["output"]) : undefined,
    time: textOf(record.time),
  };
}

/** Reads a JSON-RPC `tools/call` request, its params, a model's tool-use block or an audit record. */
export function readPastedCall(text: string): Partial<DryRun> {
  const pasted = parseJson(text.trim());
  const call = isJsonObject(pasted) && isJsonObject(pasted.params) ? pasted.params : pasted;
  if (!isJsonObject(call) || !textOf(call.tool ?? call.name))
    throw new Error('Expected an object with the tool in "name" or "tool".');
  const given = call.input ?? call.arguments ?? {};
  const input = typeof given === "string" ? parseJson(given) : given;
  if (!isJsonObject(input)) throw new Error("The arguments must be an object.");
  return callFromRecord({ ...call, tool: call.tool ?? call.name, input });
}
