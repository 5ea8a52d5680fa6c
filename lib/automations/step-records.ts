import type { StepRecord } from "@/lib/contracts/automations/runs";
import { JsonDepthError, parseJson, stringifyJson, type Json } from "@/lib/contracts/json";
import { formatBytes, LIMITS } from "@/lib/contracts/limits";
import { storableText } from "@/lib/platform/database";

const KEPT_BYTES = 256 * 1024;
const ERROR_LENGTH = 2000;

export const NOT_KEPT = `The output was not kept, so later steps cannot use it: it is over ${formatBytes(KEPT_BYTES)} or ${LIMITS.jsonDepth} levels deep`;

/** The list and the record are two levels around a value that may itself be at the nesting limit. */
export const parseRecords = (text: string) => parseJson(text, 2) as unknown as StepRecord[];

/** The value, or undefined when it is too large for a run's history. */
export function keepable(value: Json | undefined): Json | undefined {
  if (typeof value !== "string" && (typeof value !== "object" || value === null)) return value;
  const text = stringifyJson(value);
  if (Buffer.byteLength(text) > KEPT_BYTES) return undefined;
  try {
    if (text.length > LIMITS.jsonDepth * 2) parseJson(text);
    return value;
  } catch (error) {
    if (error instanceof JsonDepthError) return undefined;
    throw error;
  }
}

export const errorText = (message: string) => storableText(message.slice(0, ERROR_LENGTH));

export const isFinished = ({ status }: StepRecord) => status === "succeeded" || status === "skipped";
