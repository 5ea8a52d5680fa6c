import type { Tool } from "@modelcontextprotocol/server";
import type { z } from "zod";
import { paramsToZodSchema } from "../definitions/params.ts";
import type { PromptDef } from "../definitions/prompt.ts";
import type { ResourceDef } from "../definitions/resource.ts";
import { checkTool, describeTool, type ToolDef } from "../definitions/tool.ts";
import { isMessageMiddleware, type Middleware } from "../middleware/message.ts";
import { isToolMiddleware, type ToolMiddleware } from "../middleware/tool.ts";
import type { AnyMiddleware, Plugin, PluginContext } from "../plugins/plugin.ts";
import { isRecord } from "../values.ts";

export interface RegisteredTool {
  readonly def: ToolDef;
  readonly listing: Tool;
  readonly input: z.ZodObject | undefined;
  readonly output: z.ZodObject | undefined;
}

interface Chains {
  readonly message: Partial<Middleware>[];
  readonly tool: ToolMiddleware[];
}

/** All that a server offers, and the middleware around it. */
export class Registry {
  readonly resources: ReadonlyMap<string, ResourceDef>;
  readonly prompts: ReadonlyMap<string, PromptDef>;
  readonly plugins: Plugin[] = [];
  readonly fromPlugins: Chains = { message: [], tool: [] };
  readonly fromUser: Chains = { message: [], tool: [] };
  tools = new Map<string, RegisteredTool>();

  constructor(
    readonly context: PluginContext,
    { resources = [], prompts = [] }: { resources?: readonly ResourceDef[]; prompts?: readonly PromptDef[] },
  ) {
    this.resources = indexBy("Resource", resources, (resource) => resource.uri);
    this.prompts = indexBy("Prompt", prompts, (prompt) => prompt.name);
  }

  addTool(tool: ToolDef): void {
    const registered = this.#register(tool, this.plugins);
    const { name } = registered.def;
    if (this.tools.has(name)) throw new Error(`Tool "${name}" is defined twice`);
    this.tools.set(name, registered);
  }

  addMiddleware(middleware: AnyMiddleware): void {
    append(this.fromUser, sortByKind([middleware]));
  }

  /** All or nothing. The plugin also sees the tools that came before it. */
  addPlugin(plugin: Plugin): void {
    const chains = sortByKind(plugin.middleware ?? []);
    const tools = [
      ...[...this.tools.values()].map(({ def }) => this.#register(def, [plugin])),
      ...(plugin.tools ?? []).map((tool) => this.#register(tool, [...this.plugins, plugin])),
    ];
    this.tools = indexBy("Tool", tools, ({ def }) => def.name);
    this.plugins.push(plugin);
    append(this.fromPlugins, chains);
  }

  #register(tool: ToolDef, plugins: readonly Plugin[]): RegisteredTool {
    const def = plugins.reduce((current, plugin) => plugin.onToolRegister?.(current, this.context) ?? current, tool);
    checkTool(def);
    return {
      def,
      listing: describeTool(def),
      input: paramsToZodSchema(def.params),
      output: paramsToZodSchema(def.output),
    };
  }
}

function sortByKind(all: readonly AnyMiddleware[]): Chains {
  for (const middleware of all) {
    if (!isRecord(middleware) || !(isMessageMiddleware(middleware) || isToolMiddleware(middleware))) {
      throw new TypeError("Middleware must be an instance of Middleware, or have before, around, after or onError");
    }
  }
  return { message: all.filter(isMessageMiddleware), tool: all.filter(isToolMiddleware) };
}

function append(chains: Chains, more: Chains): void {
  chains.message.push(...more.message);
  chains.tool.push(...more.tool);
}

function indexBy<T>(kind: string, items: readonly T[], keyOf: (item: T) => string): Map<string, T> {
  const index = new Map<string, T>();
  for (const item of items) {
    if (index.has(keyOf(item))) throw new Error(`${kind} "${keyOf(item)}" is defined twice`);
    index.set(keyOf(item), item);
  }
  return index;
}
