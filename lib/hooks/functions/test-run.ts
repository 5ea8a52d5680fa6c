import { findCall } from "@/lib/audit/calls";
import { restoreSecrets } from "@/lib/config/secrets";
import { specOf, withoutReadOnly } from "@/lib/config/items";
import { GatehouseError, invalid, issuesOf, joinPath } from "@/lib/contracts/errors";
import {
  functionSchema,
  type CustomFunction,
  type FunctionTest,
  type FunctionTestResult,
} from "@/lib/contracts/hooks/functions";
import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import type { Configured } from "@/lib/config";
import { resultFromOutput } from "@/lib/engine/output";
import { scrubValues } from "@/lib/engine/scrub";
import { sourceProblem } from "./compile";
import { invoke } from "./invoke";
import { payloadOf } from "./payload";
import type { Stopper } from "./sandbox/run";
import { secretValuesOf } from "./secrets";
import { verdictOf } from "./verdict";

/** Runs a function, saved or not, as a hook would. Its fetches go out, and nothing is recorded. */
export async function testRun(
  parts: Configured,
  test: FunctionTest,
  stoppers: Set<Stopper>,
): Promise<FunctionTestResult> {
  const custom = await functionOf(parts, test.function);
  const payload = test.payload ?? (await recordedPayload(parts, test));
  const started = performance.now();
  const answer = await invoke(custom, payload, { capturesConsole: true, stoppers });
  const duration_ms = Math.round((performance.now() - started) * 10) / 10;

  const input = isJsonObject(payload.input) ? payload.input : {};
  const result = test.event === "post_tool_use" ? resultOf(payload.output ?? null) : undefined;
  const verdict = verdictOf(custom, answer, input, result);
  const passed = verdict.action === "allow" && (verdict.input || verdict.result) ? "MUTATED" : "ALLOWED";
  return {
    status: verdict.action === "fail" ? verdict.status : verdict.action === "deny" ? "DENIED" : passed,
    reason: verdict.reason ?? "",
    payload,
    returned: answer.ok && answer.value !== undefined ? scrubValues(answer.value, secretValuesOf(custom)) : undefined,
    console: answer.console,
    duration_ms,
  };
}

/** As structured content, an output keeps its JSON type. */
const resultOf = (output: Json) =>
  output === null ? resultFromOutput(null) : { content: [], structuredContent: output };

/** The saved function with what `given` changes. Secrets are kept as they would be on save. */
async function functionOf({ config }: Configured, given: JsonObject): Promise<CustomFunction> {
  const item = typeof given.name === "string" ? config.current.functions.get(given.name) : undefined;
  const saved = item && specOf(item as JsonObject & typeof item);
  const merged = withoutReadOnly(config.rules, "functions", { ...saved, ...given, name: given.name || "unnamed" });
  const { restored, issues } = restoreSecrets(merged, saved, config.rules.functions.secrets ?? [], true);
  const parsed = functionSchema.safeParse(restored);
  const problem = parsed.success && (await sourceProblem(parsed.data.source));
  if (problem) issues.push({ path: "source", message: problem });
  if (parsed.success && issues.length === 0) return parsed.data;
  const found = parsed.success ? issues : issuesOf(parsed.error);
  throw invalid(found.map((issue) => ({ ...issue, path: joinPath("function", issue.path) })));
}

async function recordedPayload(
  { config, database }: Configured,
  { call_id = "", event }: FunctionTest,
): Promise<JsonObject> {
  const record = await findCall(database, call_id);
  if (!record) throw new GatehouseError("not_found", "There is no such audit record");
  const { input, output } = record;
  const needsOutput = event === "post_tool_use";
  if (!isJsonObject(input) || (needsOutput && !isJsonObject(output))) {
    const missing = isJsonObject(input) ? "output" : "input";
    throw invalid([{ path: "call_id", message: `The record does not hold the whole ${missing} of this call` }]);
  }
  const source = config.current.servers.get(record.server ?? "")?.builtin ? "builtin" : "connector";
  const tool = { name: record.tool, source, classification: record.classification ?? "WRITE" } as const;
  return payloadOf({ tool, user: { id: record.user }, input }, needsOutput ? (output as JsonObject) : undefined);
}
