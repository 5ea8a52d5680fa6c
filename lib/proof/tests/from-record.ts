import type { CallRecord } from "@/lib/contracts/audit";
import { GatehouseError } from "@/lib/contracts/errors";
import {
  getOwn,
  isJsonObject,
  parseJson,
  setOwn,
  stringifyJson,
  type Json,
  type JsonObject,
} from "@/lib/contracts/json";
import type { DryRun } from "@/lib/contracts/playground";
import type { TestOutcome } from "@/lib/contracts/policy-tests";
import { fromPointer } from "@/lib/engine/compare";
import { changingTraces } from "@/lib/proof/traces";

const PLACEHOLDER = "[REDACTED]";
const MADE_UP_TEXT = "made-up-value";
const MADE_UP_NUMBER = 1_000_000;

export function recordedOutcome({ outcome, hooks }: CallRecord): TestOutcome {
  if (hooks.some(({ approval_id }) => approval_id)) return "HELD";
  if (outcome === "DENIED") return outcome;
  return changingTraces(hooks).length > 0 ? "MUTATED" : "ALLOWED";
}

/** The call of a record. The audit keeps nothing that hooks replaced, so made-up values take its place. */
export function recordedCall(record: CallRecord, original?: DryRun): DryRun {
  const { tool, user, project, time, input, output, output_state } = record;
  if (record.method !== "tools/call") throw new GatehouseError("invalid_request", "Only a tool call can become a test");
  if (!original && !isJsonObject(input)) {
    throw new GatehouseError("invalid_request", `The record does not hold the call's whole input. ${USE_PLAYGROUND}`);
  }
  return {
    tool,
    user,
    project,
    time,
    classification: record.classification ?? undefined,
    input: original?.input ?? withCapsLifted(record, input as JsonObject),
    output: output_state === "whole" ? output : output_state === "changed" ? withPlaceholdersFilled(output) : undefined,
  };
}

export const USE_PLAYGROUND = "Open it in the playground, fill in what is missing, and save the dry run as a test";

const withPlaceholdersFilled = (output: Json) =>
  parseJson(stringifyJson(output).replaceAll(PLACEHOLDER, MADE_UP_TEXT), 8);

function withCapsLifted({ hooks }: CallRecord, input: JsonObject): JsonObject {
  const copy = parseJson(stringifyJson(input)) as JsonObject;
  const pointers = changingTraces(hooks).flatMap(({ event, changed }) => (event === "pre_tool_use" ? changed : []));
  for (const path of pointers.map(fromPointer)) {
    const key = path.pop() ?? "";
    const parent = path.reduce<Json | undefined>(
      (value, step) => (isJsonObject(value) ? getOwn(value, step) : null),
      copy,
    );
    if (isJsonObject(parent) && typeof getOwn(parent, key) === "number") setOwn(parent, key, MADE_UP_NUMBER);
  }
  return copy;
}
