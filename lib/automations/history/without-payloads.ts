import type { StepRecord } from "@/lib/contracts/automations/runs";
import { getOwn, isJsonObject, stringifyJson, type Json } from "@/lib/contracts/json";
import { replacedValues } from "@/lib/engine/replaced-values";
import type { Database } from "@/lib/platform/database";
import type { HistoryColumns } from "./run-history";
import { scrub } from "./scrub";

const MESSAGE_NOT_KEPT = "The message was not kept, because audit_payloads is off";
const ERROR_NOT_KEPT = "Its error was not kept, because audit_payloads is off";

/** A denial, a rate limit or a timeout. Under the other codes, the text may be that of the server's JSON-RPC error. */
const REFUSAL = /^\[-3200[013]\] /;

const memberOf = (value: Json | undefined, name: string) => (isJsonObject(value) && getOwn(value, name)) || null;

/** The error of a tool or a function is its output. */
function hasForeignError({ type, input, error = "", outcome_unknown }: StepRecord): boolean {
  if (input === undefined || outcome_unknown) return false;
  return type === "run_function" || (type === "call_tool" && !REFUSAL.test(error));
}

/** What Gatehouse's own messages may quote of a step. */
function dataOf({ type, input, output = null }: StepRecord): Json {
  if (type === "call_tool") return [memberOf(input, "input"), output];
  if (type === "run_function") return output;
  return type === "http_request" ? memberOf(output, "body") : memberOf(input, "user");
}

/** The columns of a finished run when payloads are not kept: what happened, and none of the data. */
export function withoutPayloads(payload: Json, records: readonly StepRecord[]): HistoryColumns {
  const hasText = records.some((record) => record.error ?? record.warning);
  const values = hasText ? replacedValues([payload, ...records.map(dataOf)], null) : [];
  const kept = records.map((record) => ({
    ...record,
    input: undefined,
    output: undefined,
    error: record.error && (hasForeignError(record) ? ERROR_NOT_KEPT : scrub(record.error, values)),
    // The rest of a retry's note is the error before it.
    warning: record.warning && scrub(record.warning.replace(/^((?:Skipped|Retried) by .*?) after: .*/s, "$1"), values),
  }));
  const failed = kept.find(({ status }) => status === "failed");
  return {
    payload: "null",
    steps: stringifyJson(kept),
    error: failed && `Step "${failed.id}": ${failed.error}`,
    originals: null,
    removed: "not_kept",
  };
}

/** A request's message was filled in from its run's payload. */
export async function dropMessages({ prisma }: Database, runIds: string[]): Promise<void> {
  await prisma.approval.updateMany({ where: { runId: { in: runIds } }, data: { message: MESSAGE_NOT_KEPT } });
}
