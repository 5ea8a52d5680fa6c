import type {
  CallToolResult,
  CreateMessageRequest,
  CreateMessageResult,
  CreateMessageResultWithTools,
  ElicitRequestFormParams,
  ElicitRequestURLParams,
  ElicitResult,
  GetPromptResult,
  LoggingLevel,
  Notification,
  Prompt,
  ReadResourceResult,
  Resource,
  Tool,
} from "@modelcontextprotocol/server";
import type { StorageAdapter } from "./storage/store.ts";

/** Add your own keys with `declare module "gatehouse/sdk" { interface ServerState { db: Database } }`. */
export interface ServerState {
  [key: string]: unknown;
}

/** The protocol's features, for the request being served. Nested requests pass through all middleware again. */
export interface McpContext {
  log(level: LoggingLevel, data: unknown): Promise<void>;
  /** Does nothing unless the client asked for progress. */
  progress(progress: number, total?: number, message?: string): Promise<void>;
  tools: { list(): Promise<Tool[]>; call(name: string, params?: Record<string, unknown>): Promise<CallToolResult> };
  resources: { list(): Promise<Resource[]>; read(uri: string): Promise<ReadResourceResult> };
  prompts: { list(): Promise<Prompt[]>; get(name: string, args?: Record<string, string>): Promise<GetPromptResult> };
  sampling: {
    createMessage(params: CreateMessageRequest["params"]): Promise<CreateMessageResult | CreateMessageResultWithTools>;
  };
  ui: { elicit(params: ElicitRequestFormParams | ElicitRequestURLParams): Promise<ElicitResult> };
  notifications: { send(notification: Notification): Promise<void> };
  /** The client's answers, when it repeats a call that returned `inputRequired(...)`. */
  inputResponses: Record<string, unknown> | undefined;
}

/** What every handler gets. */
export interface HandlerContext {
  /** A UUID made for this call. */
  readonly requestId: string;
  readonly serverName: string;
  /** Milliseconds since the epoch. */
  readonly startedAt: number;
  readonly state: ServerState;
  readonly storage: StorageAdapter;
  /** The HTTP request's headers, in lower case. Empty on stdio. */
  readonly headers: Readonly<Record<string, string>>;
  /** What message middleware left for this request. */
  readonly metadata: Record<string, unknown>;
  readonly sessionId: string | null;
  /** Aborted when the client cancels or leaves. */
  readonly signal: AbortSignal;
  readonly mcpContext: McpContext | null;
}

export function bearerToken(headers: HandlerContext["headers"]): string | undefined {
  return /^Bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1];
}
