import type { JsonObject } from "@/lib/contracts/json";
import type { BUILTIN_TOOLSETS } from "@/lib/contracts/gateway/servers";
import type { BuiltinToolset } from "@/lib/gateway/types";
import { defineServer, describeTool, type ToolDef } from "@/lib/sdk";
import { DEMO_TOOLS } from "./demo-tools";
import { gatehouseTools, type BuiltinDeps } from "./gatehouse-tools";

type ToolsetName = (typeof BUILTIN_TOOLSETS)[number];

export function createBuiltinToolsets(deps: BuiltinDeps): (toolset: ToolsetName) => BuiltinToolset {
  const toolsets = { gatehouse: inProcess("gatehouse", gatehouseTools(deps)), demo: inProcess("demo", DEMO_TOOLS) };
  return (toolset) => toolsets[toolset];
}

function inProcess(name: ToolsetName, tools: ToolDef[]): BuiltinToolset {
  // The gateway's audit log and metrics already cover these calls.
  const server = defineServer({ name, tools, logging: { level: "error", format: "json" }, meter: { enabled: false } });
  return {
    tools: tools.map(describeTool) as JsonObject[],
    call: async (tool, input, origin) => (await server.invoke(tool, input, { metadata: { origin } })) as JsonObject,
  };
}
