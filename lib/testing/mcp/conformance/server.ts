import { setTimeout as sleep } from "node:timers/promises";
import { fromJsonSchema, McpServer, type ServerContext } from "@modelcontextprotocol/server";
import type { FixtureTool, ToolHandler } from "../fixture-server";
import { startUpstream } from "../upstream";
import { audio, embedded, form, image, PNG, sampling, text } from "./content";
import { inputRequiredTools, inRounds } from "./input-required";

const ask = async ({ mcpReq }: ServerContext, request: object) => JSON.stringify(await mcpReq.send(request as never));
const options = (prefix: string) => [1, 2, 3].map((number) => `${prefix}${number}`);
const titled = options("value").map((value) => ({ const: value, title: `The ${value}` }));
const string = { type: "string" };

const logs: ToolHandler = async (_input, { mcpReq }) => {
  for (const step of ["started", "processing data", "completed"])
    await sleep(10, await mcpReq.log("info", `Tool ${step}`));
  return "Logged";
};

const MIRRORING_TOOL = "test_mirrored_header";
const mirroringSchema = { type: "object", properties: { region: { ...string, "x-mcp-header": "Region" } } };

const tools: Record<string, FixtureTool> = {
  test_simple_text: () => "This is a simple text response for testing.",
  test_image_content: () => ({ content: [image] }),
  test_audio_content: () => ({ content: [audio] }),
  test_embedded_resource: () => ({ content: [embedded("test://embedded-resource")] }),
  test_multiple_content_types: () => ({ content: [text("Several kinds"), image, embedded("test://mixed")] }),
  test_error_handling: () => ({ content: [text("This tool always fails")], isError: true }),
  test_tool_with_logging: logs,
  test_logging_tool: logs,
  async test_tool_with_progress(_input, { mcpReq }) {
    const { progressToken } = mcpReq._meta ?? {};
    for (const progress of progressToken === undefined ? [] : [0, 50, 100]) {
      await mcpReq.notify({ method: "notifications/progress", params: { progressToken, progress, total: 100 } });
      await sleep(10);
    }
    return "Done";
  },
  async test_reconnection(_input, { http }) {
    http?.closeSSE?.();
    return sleep(100, "Reconnected");
  },
  test_sampling: ({ prompt }, context) => ask(context, sampling(prompt)),
  test_elicitation: ({ message }, context) => ask(context, form(message, { username: string, email: string })),
  test_elicitation_sep1034_defaults: (_input, context) =>
    ask(
      context,
      form("Defaults", {
        name: { ...string, default: "John Doe" },
        age: { type: "integer", default: 30 },
        score: { type: "number", default: 95.5 },
        status: { ...string, enum: ["active", "inactive", "pending"], default: "active" },
        verified: { type: "boolean", default: true },
      }),
    ),
  test_elicitation_sep1330_enums: (_input, context) =>
    ask(
      context,
      form("Choices", {
        untitledSingle: { ...string, enum: options("option") },
        titledSingle: { ...string, oneOf: titled },
        legacyEnum: { ...string, enum: options("opt"), enumNames: options("Option ") },
        untitledMulti: { type: "array", items: { ...string, enum: options("option") } },
        titledMulti: { type: "array", items: { anyOf: titled } },
      }),
    ),
  json_schema_2020_12_tool: {
    inputSchema: {
      $schema: "https://json-schema.org/draft/2020-12/schema",
      type: "object",
      $defs: { address: { $anchor: "addressDef", type: "object", properties: { street: string, city: string } } },
      properties: { address: { $ref: "#/$defs/address" }, contactMethod: string, phone: string, email: string },
      allOf: [{ anyOf: [{ required: ["phone"] }, { required: ["email"] }] }],
      if: { properties: { contactMethod: { const: "phone" } }, required: ["contactMethod"] },
      then: { required: ["phone"] },
      else: { required: ["email"] },
      additionalProperties: false,
    },
    handler: (input) => input,
  },
  [MIRRORING_TOOL]: { inputSchema: mirroringSchema, handler: (input) => input },
  ...inputRequiredTools,
};

const messages = (...blocks: object[]) => ({ messages: blocks.map((content) => ({ role: "user", content })) });
const prompts: Record<string, ToolHandler> = {
  test_simple_prompt: () => "This is a simple prompt for testing.",
  test_prompt_with_arguments: ({ arg1, arg2 }) => `Prompt with arguments: arg1='${arg1}', arg2='${arg2}'`,
  test_prompt_with_embedded_resource: ({ resourceUri }) => messages(embedded(resourceUri), text("Use the resource")),
  test_prompt_with_image: () => messages(image, text("Describe the image")),
  test_input_required_result_prompt: inRounds([{ user_context: form("Which context?", { context: string }) }]),
};

/** The SDK checks `Mcp-Param-*` headers only for a tool that is registered with its high-level server. */
function mirroringServer(request: Request) {
  if (request.headers.get("mcp-name") !== MIRRORING_TOOL) return undefined;
  const server = new McpServer({ name: "fixture", version: "1.2.3" });
  server.registerTool(MIRRORING_TOOL, { inputSchema: fromJsonSchema(mirroringSchema as never) }, () => ({
    content: [],
  }));
  return server;
}

/** What the scenarios of the MCP conformance suite expect of a server. With `both`, `ask` works only for old clients. */
export async function startConformanceServer(generation: "both" | "modern") {
  const trigger = (list: "tools" | "prompts") => async () => {
    const offered = upstream.offer[list] ?? {};
    offered[`test_added_${Object.keys(offered).length}`] = () => "Added";
    await upstream.announce(list);
  };
  const upstream = await startUpstream({
    generation,
    checksHost: true,
    resumable: true,
    modernServer: mirroringServer,
    tools: { ...tools, test_trigger_tool_change: trigger("tools"), test_trigger_prompt_change: trigger("prompts") },
    prompts: { ...prompts },
    resources: {
      "test://static-text": () => "This is the content of the static text resource.",
      "test://static-binary": (uri) => ({ contents: [{ uri, mimeType: "image/png", blob: PNG }] }),
      "test://watched-resource": () => "Watched",
      "test://template/{id}/data": (uri) => ({ id: uri.split("/")[3] }),
    },
    completions: ["paris", "park"],
  });
  return upstream;
}
