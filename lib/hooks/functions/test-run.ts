import { createHash } from "node:crypto";
import type { Audited } from "@/lib/audit";
import type { NewEvent } from "@/lib/audit/events";
import { findCall } from "@/lib/audit/calls";
import { readNewSecrets } from "@/lib/config/placeholders";
import { movedSecrets } from "@/lib/config/secret-moves";
import { restoreSecrets, secretTexts } from "@/lib/config/secrets";
import { specOf, withoutReadOnly } from "@/lib/config/items";
import { GatehouseError, invalid, issuesOf, joinPath } from "@/lib/contracts/errors";
import { functionSchema, type FunctionTest, type FunctionTestResult } from "@/lib/contracts/hooks/functions";
import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import type { Configured } from "@/lib/config";
import { resultFromOutput } from "@/lib/engine/output";
import { scrubValues } from "@/lib/engine/scrub";
import { sourceProblem } from "./compile";
import { invoke } from "./invoke";
import { payloadOf } from "./payload";
import type { Stopper } from "./sandbox/run";
import { NEEDS_SECRET, secretValuesOf, withholding, type TrialFunction } from "./secrets";
import { verdictOf } from "./verdict";

export type Requester = Pick<NewEvent, "actor" | "makers" | "address">;

const NOT_SAVED = "Unsaved source or a new host gets none. Give a value for this test, or save the function first";

/** Runs a function, saved or not, as a hook would. Its fetches go out, so it is recorded first. */
export async function testRun(
  parts: Audited,
  test: FunctionTest,
  requester: Requester,
  stoppers: Set<Stopper>,
): Promise<FunctionTestResult> {
  const custom = await functionOf(parts, test.function);
  const payload = test.payload ?? (await recordedPayload(parts, test));
  const detail = {
    trial: "test_run",
    function: custom.name,
    saved: custom.source === parts.config.current.functions.get(custom.name)?.source,
    source_sha256: createHash("sha256").update(custom.source).digest("hex"),
    allowed_hosts: custom.allowed_hosts,
    secrets: Object.keys(custom.secrets ?? {}),
    withheld: [...(custom.withheld ?? [])],
    call_id: test.call_id ?? null,
  };
  await parts.audit.events.record({ type: "function_tested", ...requester, detail });
  const started = performance.now();
  const answer = await invoke(custom, payload, { capturesConsole: true, stoppers });
  const duration_ms = Math.round((performance.now() - started) * 10) / 10;

  const input = isJsonObject(payload.input) ? payload.input : {};
  const result = test.event === "post_tool_use" ? resultOf(payload.output ?? null) : undefined;
  const verdict = verdictOf(custom, answer, input, result);
  const passed = verdict.action === "allow" && (verdict.input || verdict.result) ? "MUTATED" : "ALLOWED";
  const { reason = "" } = verdict;
  return {
    status: verdict.action === "fail" ? verdict.status : verdict.action === "deny" ? "DENIED" : passed,
    reason: !answer.ok && reason.startsWith(NEEDS_SECRET) ? `${reason}. ${NOT_SAVED}` : reason,
    payload,
    returned: answer.ok && answer.value !== undefined ? scrubValues(answer.value, secretValuesOf(custom)) : undefined,
    console: answer.console,
    duration_ms,
  };
}

/** As structured content, an output keeps its JSON type. */
const resultOf = (output: Json) =>
  output === null ? resultFromOutput(null) : { content: [], structuredContent: output };

/** The saved function with what `given` changes. Stored secrets go only to the saved source and hosts. */
async function functionOf({ config }: Configured, given: JsonObject): Promise<TrialFunction> {
  const item = typeof given.name === "string" ? config.current.functions.get(given.name) : undefined;
  const saved = item && specOf(item as JsonObject & typeof item);
  const merged = withoutReadOnly(config.rules, "functions", { ...saved, ...given, name: given.name || "unnamed" });
  const {
    current,
    rules: { functions: rules },
  } = config;
  const kept = restoreSecrets(merged, saved, rules.secrets ?? [], true);
  const { read, issues } = readNewSecrets(kept.restored, saved, rules);
  issues.push(...kept.issues);
  const parsed = functionSchema.safeParse(read);
  const problem = parsed.success && (await sourceProblem(parsed.data.source));
  if (problem) issues.push({ path: "source", message: problem });
  if (parsed.success && issues.length === 0) {
    const known = new Set(secretTexts(given, rules.secrets).map(({ text }) => text.trim()));
    const moved = item ? movedSecrets(rules, [item, current], [parsed.data, current], known) : [];
    return withholding(
      parsed.data,
      moved.map(({ path }) => path.slice("secrets.".length)),
    );
  }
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
