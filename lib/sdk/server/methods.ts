import { randomUUID } from "node:crypto";
import { ProtocolError, ResourceNotFoundError } from "@modelcontextprotocol/server";
import type { HandlerContext } from "../context.ts";
import { toPromptResult } from "../definitions/prompt.ts";
import { toResourceResult, type ResourceDef } from "../definitions/resource.ts";
import { extractTemplateVars, matchTemplate } from "../definitions/template.ts";
import { ERROR_CODES } from "../errors.ts";
import type { MCPMessage, MiddlewareContext } from "../middleware/message.ts";
import { isRecord } from "../values.ts";
import { callTool } from "./call-tool.ts";
import type { Meter } from "./meter.ts";
import type { Registry } from "./registry.ts";

export const METHODS = [
  "tools/list",
  "tools/call",
  "resources/list",
  "resources/templates/list",
  "resources/read",
  "prompts/list",
  "prompts/get",
] as const;
export type Method = (typeof METHODS)[number];

type Answer = (context: MiddlewareContext) => Promise<Pick<MCPMessage, "result" | "error">>;

/** The innermost step of the chain. Listings are copies, since middleware may change them for one caller. */
export function createMethods(registry: Registry, meter: Meter): Record<Method, Answer> {
  const resources = [...registry.resources.values()];
  const templates = resources.filter(isTemplate);
  const fixed = resources.filter((resource) => !isTemplate(resource));

  function handlerContext({ headers, metadata, sessionId, signal, mcpContext }: MiddlewareContext): HandlerContext {
    const { serverName, state, storage } = registry.context;
    const request = { requestId: randomUUID(), startedAt: Date.now(), headers, metadata, sessionId, signal };
    return { ...request, serverName, state, storage, mcpContext };
  }

  return {
    "tools/list": async () => ({
      result: { tools: structuredClone([...registry.tools.values()].map(({ listing }) => listing)) },
    }),

    "tools/call": async (context) => {
      const { name, input } = namedRequest(context);
      const tool = registry.tools.get(name);
      if (!tool) return { error: { code: ERROR_CODES.invalidParams, message: `Tool "${name}" not found` } };

      const call = handlerContext(context);
      const start = performance.now();
      let failed = true;
      try {
        const result = await callTool(registry, tool, input, call);
        failed = result.isError === true;
        return { result };
      } finally {
        meter.record(tool.def, { startedAt: call.startedAt, durationMs: performance.now() - start, failed });
      }
    },

    "resources/list": async () => ({
      result: { resources: fixed.map((resource) => ({ uri: resource.uri, ...summary(resource) })) },
    }),

    "resources/templates/list": async () => ({
      result: { resourceTemplates: templates.map((template) => ({ uriTemplate: template.uri, ...summary(template) })) },
    }),

    "resources/read": async (context) => {
      const uri = String(context.message.params?.uri);
      for (const resource of [...fixed, ...templates]) {
        const vars = matchTemplate(resource.uri, uri);
        if (!vars) continue;
        const content = await resource.handler(uri, { ...handlerContext(context), vars });
        return { result: toResourceResult(resource, uri, content) };
      }
      throw new ResourceNotFoundError(uri);
    },

    "prompts/list": async () => ({
      result: { prompts: structuredClone([...registry.prompts.values()].map(({ handler, ...listing }) => listing)) },
    }),

    "prompts/get": async (context) => {
      const { name, input } = namedRequest(context);
      const prompt = registry.prompts.get(name);
      if (!prompt) throw new ProtocolError(ERROR_CODES.invalidParams, `Prompt "${name}" not found`);
      const missing = prompt.arguments?.find((argument) => argument.required && !Object.hasOwn(input, argument.name));
      if (missing) throw new ProtocolError(ERROR_CODES.invalidParams, `Prompt "${name}" needs "${missing.name}"`);
      const content = await prompt.handler(input as Record<string, string>, handlerContext(context));
      return { result: toPromptResult(prompt, content) };
    },
  };
}

function namedRequest({ message: { params } }: MiddlewareContext) {
  return { name: String(params?.name), input: isRecord(params?.arguments) ? params.arguments : {} };
}

function isTemplate(resource: ResourceDef): boolean {
  return extractTemplateVars(resource.uri).length > 0;
}

function summary({ name, description, mimeType }: ResourceDef) {
  return { name, description, mimeType };
}
