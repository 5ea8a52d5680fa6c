import type { ServerState } from "../context.ts";
import type { ToolDef } from "../definitions/tool.ts";
import type { Logger } from "../logger.ts";
import type { Middleware } from "../middleware/message.ts";
import type { ToolMiddleware } from "../middleware/tool.ts";
import type { StorageAdapter } from "../storage/store.ts";
import type { Optional } from "../values.ts";

export type AnyMiddleware = Partial<Middleware> | ToolMiddleware;

export interface PluginContext {
  readonly serverName: string;
  readonly state: ServerState;
  readonly storage: StorageAdapter;
  readonly logger: Logger;
}

export interface Plugin {
  readonly name: string;
  readonly middleware?: readonly AnyMiddleware[];
  readonly tools?: readonly ToolDef[];
  /** Every plugin's `onInit` runs before the first `onStart`, and both before the transport opens. */
  onInit?(context: PluginContext): unknown;
  onStart?(context: PluginContext): unknown;
  onStop?(context: PluginContext): unknown;
  /** May return a changed tool. */
  onToolRegister?(tool: ToolDef, context: PluginContext): Exclude<Optional<ToolDef>, Promise<unknown>>;
}

export type PluginFactory = () => Plugin;
