// Owns what a policy decides: the hook chain, CEL filters and the built-in patterns. It does no I/O, so a live call,
// a replay and a saved test are all judged by the same code.
import type { HookTrace } from "@/lib/contracts/audit";
import type { CancelSignal } from "@/lib/contracts/cancellation";
import type { Hook } from "@/lib/contracts/hooks";
import type { JsonObject } from "@/lib/contracts/json";
import type { ToolAuth } from "@/lib/contracts/gateway/servers";
import type { Classification, RefusalKind, ToolResult, ToolSource } from "@/lib/contracts/gateway/tools";
import type { SharedContext } from "./cel";
import type { AlsoSent } from "./sent";
import type { Given } from "./tokens/masks";
import type { Placeholders } from "./tokens/placeholders";
import type { Restoration } from "./tokens/restoration";

export type { AlsoSent, Sent } from "./sent";

export type MaybePromise<T> = T | Promise<T>;

/** Immutable, and the same object from call to call, so that work can be cached on it. */
export interface ToolFacts {
  /** The name that clients see. */
  readonly name: string;
  /** The server's name. */
  readonly toolkit: string;
  readonly upstreamName: string;
  readonly version: string;
  readonly source: ToolSource;
  readonly classification: Classification;
  /** In the shape of the Contextual Access contract; absent when empty. */
  readonly metadata?: JsonObject;
  readonly secretNames: readonly string[];
  readonly auth?: ToolAuth;
}

export interface Caller {
  readonly project: string;
  readonly user: { readonly id: string; readonly groups: readonly string[]; readonly attributes: JsonObject };
}

export interface Call extends Caller {
  /** The audit record's id, and the `execution_id` that extensions see. */
  readonly id: string;
  /** The audit record's id, where `id` is another gateway's. */
  readonly recordId?: string;
  /** Milliseconds since the epoch: the only clock that a decision may depend on. */
  readonly time: number;
  readonly tool: ToolFacts;
  readonly input: JsonObject;
  readonly alsoSent?: AlsoSent;
  /** Set when the call has already passed these hooks, and comes again with the client's answers. */
  readonly isFollowUp?: boolean;
  /** Set when the input has real values where the agent wrote tokens. */
  readonly restoration?: Restoration;
  /** For an approval hook, which stores the input: what later hooks will take out of it. */
  readonly redactedLater?: readonly string[];
  /** `context.authorization` of the Contextual Access contract. Never holds a token. */
  readonly authorization?: readonly JsonObject[];
  /** Set when nothing may be used up or asked of a person: a dry run, a replay or a shadow hook. */
  readonly rehearsal?: boolean;
  /** Set with `rehearsal` when the call is real and only the hook is in shadow mode. */
  readonly shadowOnly?: boolean;
  /** The admins who made the call in the user's name, and the key that it came with. Approvals need both. */
  readonly holders?: readonly string[];
  readonly keyId?: string;
  /** For a run's call: who made the key or the webhook secret that started the run. */
  readonly keyMakers?: readonly string[];
  readonly traceparent?: string;
  readonly signal?: CancelSignal;
}

/** Changes to how a call is sent on. */
export interface Routing {
  readonly server?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly secrets?: Readonly<Record<string, string>>;
}

interface VerdictNotes {
  /** Copied into the hook's audit entry. */
  readonly detail?: Pick<HookTrace, "function_version" | "rule" | "variant" | "approval_id" | "unlocated">;
  /** Values that were redacted or blocked, which the audit must not keep. */
  readonly sensitive?: readonly string[];
}

export type Verdict = VerdictNotes &
  (
    | {
        readonly action: "allow";
        readonly reason?: string;
        readonly input?: JsonObject;
        readonly alsoSent?: AlsoSent;
        readonly result?: ToolResult;
        readonly routing?: Routing;
        readonly given?: Given;
        /** JSON pointers. Left out, the chain compares; without `sensitive` too, it takes replaced values as such. */
        readonly changed?: readonly string[];
      }
    | { readonly action: "deny"; readonly reason: string; readonly kind?: "denied" | "rate_limited" }
    /** The hook could not decide. A throw counts as `ERROR` too. */
    | { readonly action: "fail"; readonly reason: string; readonly status: "ERROR" | "TIMEOUT" }
  );

export type AccessVerdict =
  | {
      readonly action: "narrow";
      /** The reason for each hidden tool. */
      readonly hidden: ReadonlyMap<ToolFacts, string>;
      /** Copied into the hook's audit entry for that tool. */
      readonly details?: ReadonlyMap<ToolFacts, VerdictNotes["detail"]>;
      /** How long the answer may be reused. Left out: until the configuration changes. */
      readonly ttlMs?: number;
    }
  | Extract<Verdict, { action: "fail" }>;

/** What a pattern, a function or an extension does at the events it supports. */
export interface HookHandler {
  access?(caller: Caller, tools: readonly ToolFacts[]): MaybePromise<AccessVerdict>;
  pre?(call: Call): MaybePromise<Verdict>;
  post?(call: Call, result: ToolResult): MaybePromise<Verdict>;
}

/** All the I/O that hooks need, handed to the engine. */
export interface Runners {
  functionHook(hook: Hook): HookHandler;
  extensionHook(hook: Hook): HookHandler;
  approvalHook(hook: Hook): HookHandler;
  /** Makes tokens unguessable. The same on every replica. */
  readonly tokenKey?: Uint8Array;
  /** Counts one call against a limit, or only looks when `rehearsal` is set. */
  takeFromLimit(limit: {
    bucket: string;
    maxCalls: number;
    windowMs: number;
    time: number;
    rehearsal: boolean;
  }): MaybePromise<{ allowed: true } | { allowed: false; retryAfterMs: number }>;
}

export interface Refusal {
  readonly kind: RefusalKind;
  readonly reason: string;
  /** The hook that refused, if one did. */
  readonly hook?: string;
  /** There was no room for the call. A door may answer that with 503. */
  readonly isOverload?: boolean;
}

export interface ChainOutcome {
  readonly traces: readonly HookTrace[];
  readonly refusal?: Refusal;
  /** Whether an enforcing hook changed anything. */
  readonly mutated: boolean;
  readonly sensitive: readonly string[];
}

export interface PreOutcome extends ChainOutcome {
  readonly input: JsonObject;
  readonly alsoSent?: AlsoSent;
  readonly routing?: Routing;
  /** The call is held for approval, and code that has yet to run may redact any part of it. */
  readonly isUnfitToKeep?: boolean;
}

export interface PostOutcome extends ChainOutcome {
  readonly result: ToolResult;
  /** The tokens and placeholders that enforcing hooks put into it. */
  readonly given?: readonly (Given & { readonly hook: string })[];
}

export interface AccessOutcome {
  /** Why the tool is hidden, or undefined when it is visible. A tool that was not among those judged is hidden. */
  refusalFor(tool: ToolFacts): Refusal | undefined;
  tracesFor(tool: ToolFacts): readonly HookTrace[];
  /** How long this outcome may be reused: `Infinity` without extensions, 0 after a failure. */
  readonly ttlMs: number;
}

/** What the enforced post hooks of one project say about the tokens and placeholders that they have given. */
export interface MaskingRules {
  /** Those that may not be written back. Undefined when there are none. */
  readonly placeholders: Placeholders | undefined;
  readonly tokenizes: boolean;
  /** Whether a call may have to wait for a reviewer. */
  readonly holdsCalls: boolean;
  /** Whether this call may have the values that the hook took. `isHome` says that its server is the one they came from. */
  mayRestore(hook: string, isHome: boolean, call: () => SharedContext): boolean;
  /** Whether any call to this tool might be given a value, so that its result would be masked. */
  mayRestoreTo(tool: ToolFacts, ofItsServer: readonly ToolFacts[]): boolean;
  /** True also of a hook that is gone or off: what it gave is still no real value. */
  deniesWriteBack(hook: string): boolean;
  expiresS(hook: string): number;
}

/** A compiled, immutable set of hooks. No method throws or rejects. */
export interface Policy {
  hasAccessHooks(project: string): boolean;
  runAccess(caller: Caller, tools: readonly ToolFacts[]): Promise<AccessOutcome>;
  runPre(call: Call): MaybePromise<PreOutcome>;
  /** What the pre hooks would redact or block in a call that was refused before it reached them. */
  foresee(call: Call): readonly string[];
  runPost(call: Call, result: ToolResult): MaybePromise<PostOutcome>;
  /** Whether an enforcing post hook might change this tool's results. `ofItsServer` is all that its server answers to. */
  mayRewriteOutput(project: string, tool: ToolFacts, ofItsServer?: readonly ToolFacts[]): boolean;
  masking(project: string): MaskingRules;
}
