import { ProtocolError, type CallToolResult } from "@modelcontextprotocol/server";
import type { ServerState } from "../context.ts";
import type { PromptDef } from "../definitions/prompt.ts";
import type { ResourceDef } from "../definitions/resource.ts";
import type { ToolDef } from "../definitions/tool.ts";
import { McpErrors } from "../errors.ts";
import { createLogger, type LoggingOptions } from "../logger.ts";
import { loggerLevel, type MiddlewareOptions } from "../middleware/options.ts";
import type { AnyMiddleware, Plugin, PluginFactory } from "../plugins/plugin.ts";
import { storeFor, type StoreOptions } from "../storage/create-storage.ts";
import type { StorageAdapter } from "../storage/store.ts";
import type { Identify } from "../transports/client-id.ts";
import { httpTransport } from "../transports/http.ts";
import { stdioTransport } from "../transports/stdio.ts";
import type { RequestHook, Transport, TransportConfig, TransportHost } from "../transports/transport.ts";
import { Dispatcher } from "./dispatcher.ts";
import { Lifecycle, type RunState } from "./lifecycle.ts";
import { Meter, type MeterConfig, type Metrics } from "./meter.ts";
import { ProtocolServer } from "./protocol-server.ts";
import { Registry } from "./registry.ts";

export interface ServerOptions {
  name: string;
  version?: string;
  description?: string;
  tools?: readonly ToolDef[];
  resources?: readonly ResourceDef[];
  prompts?: readonly PromptDef[];
  use?: readonly (Plugin | PluginFactory)[];
  /** Message and tool middleware. Each kind runs in this order, after the plugins' of that kind. */
  middleware?: readonly AnyMiddleware[];
  middlewareOptions?: MiddlewareOptions;
  /** Default: stdio. */
  transport?: TransportConfig;
  /** Default: in memory. */
  storage?: StoreOptions;
  meter?: MeterConfig;
  logging?: LoggingOptions;
}

export interface ServerStatus {
  name: string;
  version: string;
  state: RunState;
  /** Milliseconds. */
  uptime: number;
  toolCount: number;
  resourceCount: number;
  transport: TransportConfig["type"];
  /** Where clients connect, while an HTTP or SSE server runs. */
  url?: string;
}

/** Stands in for what a transport would know about the caller. */
export interface CallOptions {
  headers?: Record<string, string>;
  metadata?: Record<string, unknown>;
  signal?: AbortSignal;
}

export interface ToolServer {
  readonly name: string;
  readonly state: ServerState;
  readonly storage: StorageAdapter;
  start(): Promise<void>;
  /** Waits up to 10 s for calls under way. */
  stop(): Promise<void>;
  status(): ServerStatus;
  metrics(): Metrics;
  tools(): ToolDef[];
  resources(): ResourceDef[];
  /** Calls a tool through the whole chain, started or not, and gives the first text of its result. */
  callTool(name: string, params?: Record<string, unknown>, options?: CallOptions): Promise<string | undefined>;
  /** As `callTool`, but gives the whole result. */
  invoke(name: string, params?: Record<string, unknown>, options?: CallOptions): Promise<CallToolResult>;
  addTool(tool: ToolDef): void;
  addMiddleware(middleware: AnyMiddleware): void;
  /** In force at once. On a running server, the promise waits for the plugin's `onInit` and `onStart`. */
  addPlugin(plugin: Plugin | PluginFactory): Promise<void>;
  onStart(hook: () => unknown): void;
  onStop(hook: () => unknown): void;
  onRequest(hook: RequestHook): void;
}

export function defineServer(options: ServerOptions): ToolServer {
  const { name, version = "0.1.0", description, transport = { type: "stdio" } } = options;
  if (!name) throw new TypeError("A server needs a name");

  const level = options.logging?.level ?? loggerLevel(options.middlewareOptions?.logLevel);
  const logger = createLogger(name, { ...options.logging, level });
  const [state, storage] = [{} as ServerState, storeFor(options.storage)];
  const registry = new Registry({ serverName: name, state, storage, logger }, options);
  const meter = new Meter(options.meter);
  const dispatcher = new Dispatcher(registry, meter, options.middlewareOptions);
  const requestHooks: RequestHook[] = [];
  const createServer = (identify: Identify) => new ProtocolServer({ name, version, description }, dispatcher, identify);
  const lifecycle = new Lifecycle(
    registry,
    dispatcher,
    transportFor(transport, { createServer, requestHooks, logger }),
  );

  const addPlugin = (plugin: Plugin | PluginFactory) =>
    registry.addPlugin(typeof plugin === "function" ? plugin() : plugin);
  for (const plugin of options.use ?? []) addPlugin(plugin);
  for (const middleware of options.middleware ?? []) registry.addMiddleware(middleware);
  for (const tool of options.tools ?? []) registry.addTool(tool);

  const invoke: ToolServer["invoke"] = async (tool, params = {}, { headers, metadata, signal } = {}) => {
    const sender = { source: "server", headers: Object.fromEntries(new Headers(headers)), metadata, signal } as const;
    try {
      return await dispatcher.request("tools/call", { name: tool, arguments: { ...params } }, sender);
    } catch (error) {
      throw error instanceof ProtocolError && !registry.tools.has(tool) ? McpErrors.toolNotFound(tool) : error;
    }
  };

  return {
    name,
    // Replacing it would cut the handlers off, so that throws.
    get state() {
      return state;
    },
    storage,
    start: () => lifecycle.start(),
    stop: () => lifecycle.stop(),
    status: () => ({
      name,
      version,
      state: lifecycle.state,
      uptime: lifecycle.uptime,
      toolCount: registry.tools.size,
      resourceCount: registry.resources.size,
      transport: transport.type,
      ...(lifecycle.connection?.url && { url: lifecycle.connection.url }),
    }),
    metrics: () => meter.snapshot(),
    tools: () => [...registry.tools.values()].map(({ def }) => def),
    resources: () => [...registry.resources.values()],
    invoke,
    callTool: async (...call) => (await invoke(...call)).content?.find((block) => block.type === "text")?.text,
    addTool(tool) {
      registry.addTool(tool);
      lifecycle.connection?.toolsChanged();
    },
    addMiddleware: (middleware) => registry.addMiddleware(middleware),
    addPlugin(plugin) {
      addPlugin(plugin);
      lifecycle.connection?.toolsChanged();
      return lifecycle.startLatePlugins();
    },
    onStart: (hook) => void lifecycle.startHooks.push(hook),
    onStop: (hook) => void lifecycle.stopHooks.push(hook),
    onRequest: (hook) => void requestHooks.push(hook),
  };
}

function transportFor(config: TransportConfig, host: TransportHost): Transport {
  if (config.type === "stdio") return stdioTransport(host);
  if (config.type === "http" || config.type === "sse") return httpTransport(config, host);
  throw new TypeError(`Unknown transport ${JSON.stringify(config)}. Give a type of stdio, http or sse`);
}
