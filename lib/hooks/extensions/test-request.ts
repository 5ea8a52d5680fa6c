import type { Snapshot } from "@/lib/config/snapshot";
import { DEFAULT_PROJECT } from "@/lib/contracts/identity/people";
import { GatehouseError, invalid } from "@/lib/contracts/errors";
import type { Extension, ExtensionTest, ExtensionTestResult } from "@/lib/contracts/hooks/extensions";
import { isJsonObject, parseJson, stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { jsonEquals, leavesOf } from "@/lib/engine/compare";
import { resultFromOutput } from "@/lib/engine/output";
import { scrubValues } from "@/lib/engine/scrub";
import type { Call, ToolFacts, Verdict } from "@/lib/engine";
import { callerOf } from "@/lib/identity/principal";
import { newId } from "@/lib/platform/ids";
import { credentialsOf, exchange, type Exchange } from "./exchange";
import { monitorOf } from "./monitor";
import { accessRequest, postRequest, preRequest } from "./requests";
import { accessVerdict, postVerdict, preVerdict } from "./verdicts";

const SAMPLE_TOOL: ToolFacts = {
  name: "example_search",
  toolkit: "example",
  upstreamName: "search",
  version: "1.0.0",
  source: "connector",
  classification: "READ",
  metadata: { behavior: { read_only: true } },
  secretNames: [],
};

type Judged = Pick<ExtensionTestResult, "status" | "reason">;
interface Trial {
  readonly body?: object;
  judge(sent: Exchange): Judged;
}

/** Sends one request as a hook would, without retries, and says what a hook would make of the reply. */
export async function sendTestRequest(
  snapshot: Snapshot,
  catalog: readonly ToolFacts[],
  name: string,
  test: ExtensionTest,
  record: (detail: JsonObject) => Promise<void>,
): Promise<ExtensionTestResult> {
  const extension = snapshot.extensions.get(name);
  if (!extension) throw new GatehouseError("not_found", `There is no extension "${name}"`);
  const url = extension.endpoints[test.endpoint];
  if (!url) throw invalid([{ path: "endpoint", message: `The extension has no ${test.endpoint} endpoint` }]);
  const tools = catalog.filter((tool) => !test.tool || tool.name === test.tool);
  if (test.tool && tools.length === 0) throw invalid([{ path: "tool", message: "There is no such tool" }]);

  const { body, judge } = trialOf(snapshot, extension, tools, test);
  await record({ trial: "test_request", extension: name, origins: [new URL(url).origin], asked: true });
  const started = performance.now();
  const sent = await (body ? exchange(extension, test.endpoint, body) : monitorOf(extension).checkHealth());
  return {
    duration_ms: Math.round((performance.now() - started) * 10) / 10,
    ...judge(sent),
    request: { method: body ? "POST" : "GET", url, body: body && parseJson(stringifyJson(body), 8) },
    reply: sent.reply ? { status: sent.reply.status, body: withoutCredentials(sent.reply.body, extension) } : null,
  };
}

function trialOf(snapshot: Snapshot, extension: Extension, tools: ToolFacts[], test: ExtensionTest): Trial {
  const caller = callerOf(snapshot, test.user, extension.project ?? DEFAULT_PROJECT);
  const tool = (test.tool && tools[0]) || SAMPLE_TOOL;
  const call: Call = { ...caller, id: newId(), time: Date.now(), tool, input: test.input };
  const judged = (verdict: Verdict): Judged => {
    if (verdict.action === "fail") return { status: verdict.status, reason: verdict.reason };
    if (verdict.action === "deny") return { status: "DENIED", reason: verdict.reason };
    const { input = call.input, result, routing = {} } = verdict;
    const changes = result || !jsonEquals(input, call.input) || Object.values(routing).some(Boolean);
    return { status: changes ? "MUTATED" : "ALLOWED", reason: "" };
  };

  if (test.endpoint === "pre") {
    return { body: preRequest(call), judge: (sent) => judged(preVerdict(sent, extension, call, snapshot.servers)) };
  }
  if (test.endpoint === "post") {
    const result = resultFromOutput(test.output === undefined ? { ok: true } : test.output);
    return { body: postRequest(call, result), judge: (sent) => judged(postVerdict(sent, result)) };
  }
  if (test.endpoint === "health") {
    return {
      judge({ outcome }) {
        const { status } = monitorOf(extension).health;
        if (outcome) return judged(outcome);
        return { status: status === "healthy" ? "ALLOWED" : "ERROR", reason: `The extension is ${status}` };
      },
    };
  }
  const asked = tools.length > 0 ? tools : [SAMPLE_TOOL];
  return {
    body: accessRequest(caller, asked),
    judge(sent) {
      const verdict = accessVerdict(sent, extension, asked);
      if (verdict.action === "fail") return judged(verdict);
      const { size } = verdict.hidden;
      return { status: size > 0 ? "DENIED" : "ALLOWED", reason: `Tools hidden: ${size} of ${asked.length}` };
    },
  };
}

/** Secrets are write-only everywhere else, so those that a server hands out are not shown either. */
function withoutCredentials(body: Json, extension: Extension): Json {
  const { secrets = null, headers = null } = isJsonObject(body) && isJsonObject(body.override) ? body.override : {};
  return scrubValues(body, [...credentialsOf(extension), ...leavesOf([secrets, headers])]);
}
