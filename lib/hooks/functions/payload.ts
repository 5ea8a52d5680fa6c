import type { JsonObject } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { errorTextOf, plainOutput } from "@/lib/engine/output";
import type { ToolFacts } from "@/lib/engine";

interface Described {
  readonly tool: Pick<ToolFacts, "name" | "source" | "classification">;
  readonly user: { readonly id: string };
  readonly input: JsonObject;
}

/** What a hook calls its function with: before the call, or with `result` after it. */
export function payloadOf({ tool, user, input }: Described, result?: ToolResult): JsonObject {
  return {
    tool_name: tool.name,
    input,
    ...(result && { output: plainOutput(result), error: errorTextOf(result) }),
    context: { tool_source: tool.source, classification: tool.classification, user_id: user.id },
  };
}
