// Owns `gatehouse/sdk`, the kit for writing tool servers. It ships by itself, and imports nothing from the rest.
export { acceptedContent, inputRequired } from "@modelcontextprotocol/server";
export { z } from "zod";

export type { HandlerContext, McpContext, ServerState } from "./context.ts";
export { AuthorizationError, McpErrors, RetryableToolError, ToolError } from "./errors.ts";
export type { Logger, LoggingOptions } from "./logger.ts";

export { paramsToJsonSchema, paramsToZodSchema } from "./definitions/params.ts";
export type { InferParams, ParamDef, ToolParams } from "./definitions/params.ts";
export { definePrompt, type PromptArgument, type PromptContent, type PromptDef } from "./definitions/prompt.ts";
export { defineResource } from "./definitions/resource.ts";
export type { ResourceContent, ResourceContext, ResourceDef } from "./definitions/resource.ts";
export { normalizeResult } from "./definitions/result.ts";
export { extractTemplateVars, matchTemplate } from "./definitions/template.ts";
export { defineTool, describeTool } from "./definitions/tool.ts";
export type { Authorization, AuthRequirement, ToolContext, ToolDef, ToolOptions } from "./definitions/tool.ts";

export { ErrorHandlingMiddleware } from "./middleware/error-handling.ts";
export { LoggingMiddleware } from "./middleware/logging.ts";
export { composeMiddleware, Middleware } from "./middleware/message.ts";
export type { CallNext, MCPMessage, MiddlewareContext } from "./middleware/message.ts";
export { middlewareOptionsFromEnv, type LogLevel, type MiddlewareOptions } from "./middleware/options.ts";
export type { MiddlewareResult, ToolMiddleware, ToolMiddlewareContext } from "./middleware/tool.ts";

export { authPlugin, type AuthOptions } from "./plugins/auth.ts";
export { cachePlugin, type CacheOptions } from "./plugins/cache.ts";
export type { AnyMiddleware, Plugin, PluginContext, PluginFactory } from "./plugins/plugin.ts";
export { retryPlugin, type RetryOptions } from "./plugins/retry.ts";
export { webhookPlugin, type WebhookOptions } from "./plugins/webhook.ts";

export { defineServer } from "./server/define-server.ts";
export type { CallOptions, ServerOptions, ServerStatus, ToolServer } from "./server/define-server.ts";
export type { MeterConfig, Metrics } from "./server/meter.ts";
export { onShutdown } from "./server/shutdown.ts";
export type { RequestHook, TransportConfig } from "./transports/transport.ts";

export { createStorage, type StoreOptions } from "./storage/create-storage.ts";
export { FileStore } from "./storage/file-store.ts";
export { MemoryStore } from "./storage/memory-store.ts";
export { PostgresStore } from "./storage/postgres-store.ts";
export type { LogEntry, QueryOptions, StorageAdapter } from "./storage/store.ts";
