// What a server's `check_input` does to a call, before its pre hooks and after them.
import type { JsonObject } from "@/lib/contracts/json";
import type { ToolFacts } from "@/lib/engine";
import { readingOf } from "@/lib/gateway/schemas";
import { coerceInput } from "@/lib/gateway/schemas/coerce";
import type { CatalogTool } from "@/lib/gateway/types";
import { inputProblem } from "./input-schema";

/** The tool whose schema an input fitted before the hooks, so that an input which they leave alone is checked once. */
const fitted = new WeakMap<JsonObject, CatalogTool>();

/** The input as the hooks must judge it. One that fits the schema is never changed. */
export function inputForHooks(tool: CatalogTool | ToolFacts, input: JsonObject): JsonObject {
  if (!("definition" in tool) || tool.server.check_input !== "lenient") return input;
  if (inputProblem(tool.definition, input, "lenient")) return coerceInput(readingOf(tool.definition).root, input);
  fitted.set(input, tool);
  return input;
}

/** Nothing is converted any more: the server must get what the hooks judged. */
export function problemAfterHooks(tool: CatalogTool, input: JsonObject): string | undefined {
  const mode = tool.server.check_input;
  return mode === "off" || fitted.get(input) === tool ? undefined : inputProblem(tool.definition, input, mode);
}
