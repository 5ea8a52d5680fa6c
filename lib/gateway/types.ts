import type { Door, HookTrace, Outcome } from "@/lib/contracts/audit";
import type { CancelSignal } from "@/lib/contracts/cancellation";
import type { Json, JsonObject } from "@/lib/contracts/json";
import type { Server, ServerHealth } from "@/lib/contracts/gateway/servers";
import type { Classification, ToolResult } from "@/lib/contracts/gateway/tools";
import type { AlsoSent, Caller, Refusal, ToolFacts } from "@/lib/engine";

export interface CatalogTool extends ToolFacts {
  readonly server: Server;
  /** The MCP definition as the upstream gave it. */
  readonly definition: JsonObject;
  readonly defaultClassification: Classification;
  readonly enabled: boolean;
  /** Why it is withheld from clients although enabled. */
  readonly problem: string | null;
  /** It is there only for the users whose own sessions have added it. */
  readonly isOfSession?: boolean;
  /** Set while the definition differs from the accepted one. */
  readonly change?: { readonly accepted: JsonObject; readonly since: string };
}

/** What a server offers besides tools, as it listed them. */
export interface Offering {
  readonly server: Server;
  readonly capabilities: JsonObject;
  readonly resources: readonly JsonObject[];
  readonly templates: readonly JsonObject[];
  /** The `ui://` pages that its tools name. It need not list them. */
  readonly pages: readonly string[];
  /** Empty when it has none, or they are withheld. */
  readonly instructions: string;
  /** Set while they differ from the accepted ones. */
  readonly instructionsChange?: { readonly accepted: string; readonly current: string; readonly since: string };
}

export interface CatalogPrompt {
  /** The name that clients see. */
  readonly name: string;
  readonly upstreamName: string;
  readonly server: Server;
  readonly definition: JsonObject;
}

/** Immutable. A change to a server's settings or tools makes a new one. */
export interface Catalog {
  /** Every known tool, withheld ones too. */
  readonly all: readonly CatalogTool[];
  /** The enabled tools without a problem, by the name that clients see. */
  readonly offered: ReadonlyMap<string, CatalogTool>;
  /** What each user is offered besides, because their own sessions have added it. By `userOf`, then by name. */
  readonly sessionTools: ReadonlyMap<string, ReadonlyMap<string, CatalogTool>>;
  find(server: string, upstreamName: string): CatalogTool | undefined;
  /** The prompts whose names do not collide, by the name that clients see. */
  readonly prompts: ReadonlyMap<string, CatalogPrompt>;
  /** By server name. */
  readonly offerings: ReadonlyMap<string, Offering>;
}

/** Who is calling, and by which way. */
export interface Origin extends Caller {
  readonly door: Door;
  readonly keyId?: string;
  readonly runId?: string;
  /** For the log. */
  readonly requestId?: string;
  /** Who made the call in the user's name: an admin, a key or an automation. */
  readonly initiator?: string;
  /** The admins behind `initiator`, who may not approve the call. */
  readonly holders?: readonly string[];
  /** For a run's call: who made the key or the webhook secret that started the run. */
  readonly keyMakers?: readonly string[];
}

/** One of Gatehouse's own sets of tools. */
export interface BuiltinToolset {
  readonly tools: JsonObject[];
  call(name: string, input: JsonObject, origin: Origin): Promise<JsonObject>;
}

/** A server's requests for sampling, elicitation or roots, under keys of its choosing. */
export type Questions = Record<string, { method: string; params: JsonObject }>;

/** What a protocol door wants carried to and from the upstream besides the call itself. */
export interface Relay {
  /** Goes to the upstream with the request. */
  readonly alsoSent?: AlsoSent;
  /** What the client can be asked, as `abilitiesOf` gives it. */
  readonly abilities: number;
  readonly wantsProgress: boolean;
  /** The least severe log level that the client asked for. */
  readonly logLevel?: string;
  /** Whether a log message of this level would be passed on. */
  wantsLog(level: unknown): boolean;
  /** Passes on a progress or log notification. */
  notify(method: string, params: JsonObject): void;
  /** Resolves to the client's answers under the same keys. Rejects with a message that is safe to show. */
  ask(questions: Questions): Promise<JsonObject>;
  /** Says that the server has closed its stream, and will answer on another. */
  pause?(): void;
  /** Says that the request failed for want of these abilities. */
  lacks(abilities: number): void;
}

export interface UpstreamRequest {
  readonly server: Server;
  readonly method: string;
  readonly params: JsonObject;
  readonly origin: Origin;
  /** Whether it may be sent again after a dropped connection. */
  readonly repeatable: boolean;
  /** Headers on top of the server's own. A request that has any must share no upstream state with other users. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Replacements for the server's named secrets, under the same rule. */
  readonly secrets?: Readonly<Record<string, string>>;
  readonly traceparent?: string;
  readonly relay?: Relay;
  readonly signal?: CancelSignal;
}

/** A user at a server, as far as that decides which connection is theirs. */
export type Subscriber = Pick<UpstreamRequest, "server" | "origin" | "headers">;

export type UpstreamReply =
  | { readonly kind: "result"; readonly result: JsonObject }
  /** A JSON-RPC error. Its text is the upstream's, so it passes through the post hooks. */
  | { readonly kind: "error"; readonly code: number; readonly message: string; readonly data?: Json }
  | {
      readonly kind: "failure";
      /** `not_sent`: it certainly did not run. `unauthorized`: HTTP 401. `unknown`: it may have run. */
      readonly cause: "not_sent" | "unauthorized" | "timeout" | "unknown";
      /** Our own words, with no secret and none of the upstream's text. */
      readonly message: string;
      /** Set when the server answered `insufficient_scope`: the scopes that it named. */
      readonly lackedScopes?: readonly string[];
    };

/** The connections to all servers, and what they offer. */
export interface Upstreams {
  catalog(): Catalog;
  /** The catalog as it would be under these settings, from the tools known now. A server at a new address has none. */
  catalogFor(servers: Iterable<Server>): Catalog;
  health(server: string): ServerHealth;
  /** Never rejects. */
  send(request: UpstreamRequest): Promise<UpstreamReply>;
  /** Resolves when each server that changed has had one attempt at discovery, within 5 s. */
  settled(): Promise<void>;
  /** With `headers`, lists the tools as that user, for a server that shows them to nobody else. Never rejects. */
  rediscover(server: string, headers?: Readonly<Record<string, string>>): Promise<void>;
  /** Reads the stored tools again, after a change that must be in force at once. */
  reload(server: string): Promise<void>;
  /** Calls `listener` when `catalog()` may have changed. Returns the way to stop. */
  subscribe(listener: () => void): () => void;
  /** Calls `listener` when a server tells this user that a resource has changed. Returns the way to stop. */
  watchResource(subscriber: Subscriber, uri: string, listener: (uri: string) => void): () => void;
  close(): Promise<void>;
}

export interface CallRequest {
  readonly origin: Origin;
  readonly tool: string;
  readonly input: JsonObject;
  readonly traceparent?: string;
  readonly relay?: Relay;
  readonly signal?: CancelSignal;
}

/** A resource read, a prompt or a completion. */
export interface ReadRequest extends Omit<CallRequest, "tool"> {
  readonly server: Server;
  readonly method: "resources/read" | "prompts/get" | "completion/complete";
  /** The upstream's own name for a prompt, whose arguments are then the `input`. Otherwise that is the params. */
  readonly prompt?: string;
}

export interface GovernedCall {
  /** The audit record's id. */
  readonly id: string;
  /** The server that it was sent to, which a hook may have chosen. */
  readonly server?: string;
  readonly outcome: Outcome;
  /** What the client gets, refusals included. */
  readonly result: ToolResult;
  /** `stringifyJson`, which costs nothing for a result that the audit has serialized. */
  readonly jsonOf: (result: ToolResult) => string;
  /** The arguments as the pre hooks left them. */
  readonly input: JsonObject;
  readonly hooks: readonly HookTrace[];
  /** What hooks redacted or blocked. Nothing that stores a copy of the call may keep these. */
  readonly sensitive: readonly string[];
  readonly refusal?: Refusal;
  /** The tool is unknown or hidden. Doors answer both with the same error of their own, not with `result`. */
  readonly unknownTool?: boolean;
  /** `result` is no error of the tool's, but its server's request to wait. */
  readonly isLimited?: boolean;
  /** Whether the upstream may have acted. When false, the call is safe to make again. */
  readonly reachedUpstream: boolean;
  /** The user must open this link and consent before the call can work. `result` says so too. */
  readonly authorizationUrl?: string;
}
