import type { JsonObject } from "@/lib/contracts/json";
import type { Refusal, Routing } from "@/lib/engine";
import type { CatalogTool } from "@/lib/gateway/types";
import { problemAfterHooks } from "./check-input";
import type { View } from "./view";

/** The tool that the call goes to once the pre hooks have had their say, or why it cannot go. */
export function resolveTarget(
  view: View,
  tool: CatalogTool,
  input: JsonObject,
  routing?: Routing,
): CatalogTool | Refusal {
  const server = routing?.server ?? tool.toolkit;
  const target = server === tool.toolkit ? tool : view.catalog.find(server, tool.upstreamName);
  if (!target?.enabled || target.problem || (target !== tool && target.isOfSession)) {
    return {
      kind: "internal",
      reason: `A hook routed the call to the server "${server}", which does not offer this tool`,
    };
  }
  const problem = problemAfterHooks(target, input);
  return problem ? { kind: "invalid_input", reason: problem } : target;
}
