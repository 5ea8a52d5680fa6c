import { z } from "zod";
import { jsonObjectSchema, jsonSchema } from "@/lib/contracts";
import { invalid, issuesOf } from "@/lib/contracts/errors";
import type { CustomFunction } from "@/lib/contracts/hooks/functions";
import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { jsonEquals } from "@/lib/engine/compare";
import { plainOutput, resultFromOutput } from "@/lib/engine/output";
import { replacedValues } from "@/lib/engine/replaced-values";
import { scrubValues } from "@/lib/engine/scrub";
import type { Verdict } from "@/lib/engine";
import type { Invocation } from "./invoke";
import { secretValuesOf } from "./secrets";

const decisionSchema = z.strictObject({
  deny: z.boolean("Expected true or false").optional(),
  reason: z.string("Expected a string").optional(),
});
const preReturnSchema = decisionSchema.extend({
  input: jsonObjectSchema.optional(),
  output: z.never("Only a post_tool_use hook can replace the output").optional(),
});
const postReturnSchema = decisionSchema.extend({
  input: z.never("Only a pre_tool_use hook can replace the input").optional(),
  output: jsonSchema.optional(),
});

/** What a function's answer means for a call with this input and, after the call, this result. */
export function verdictOf(custom: CustomFunction, answer: Invocation, input: JsonObject, result?: ToolResult): Verdict {
  const secrets = secretValuesOf(custom);
  const notes = { detail: { function_version: custom.version }, sensitive: secrets };
  const fail = (status: "ERROR" | "TIMEOUT", reason: string): Verdict => ({ ...notes, action: "fail", status, reason });
  if (!answer.ok) return fail(answer.status, answer.message);
  if (!isJsonObject(answer.value)) {
    return fail("ERROR", `The function returned ${kindOf(answer.value)}. Return an object: {} allows the call`);
  }
  const parsed = (result ? postReturnSchema : preReturnSchema).safeParse(meant(answer.value, input, result));
  if (!parsed.success) {
    return fail("ERROR", scrubValues(`Invalid return value: ${invalid(issuesOf(parsed.error)).message}`, secrets));
  }

  const reason = scrubValues(parsed.data.reason ?? "", secrets);
  if (parsed.data.deny) return { ...notes, action: "deny", reason };
  const before = result ? plainOutput(result) : input;
  const after = result ? parsed.data.output : parsed.data.input;
  // An output that comes back the same leaves the result as the server wrote it.
  if (after === undefined || jsonEquals(before, after)) return { ...notes, action: "allow", reason };
  const change = result ? { result: resultFromOutput(after, result) } : { input: after as JsonObject };
  return { ...notes, ...change, action: "allow", reason, sensitive: [...replacedValues(before, after), ...secrets] };
}

/** The other event's field asks for nothing when it is null, is handed back as it came, or stands beside a denial. */
function meant(returned: JsonObject, input: JsonObject, result: ToolResult | undefined): JsonObject {
  const { [result ? "input" : "output"]: other, ...rest } = returned;
  const isIdle = other === null || returned.deny === true || (result !== undefined && jsonEquals(other, input));
  return isIdle ? rest : returned;
}

function kindOf(value: Json | undefined): string {
  if (value === undefined) return "nothing";
  if (value === null) return "null";
  return Array.isArray(value) ? "an array" : `a ${typeof value.valueOf()}`;
}
