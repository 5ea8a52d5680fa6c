import type { Tracer } from "@opentelemetry/api";
import type { AuditLog } from "@/lib/audit";
import type { Snapshot, SnapshotSource } from "@/lib/config/snapshot";
import type { Server } from "@/lib/contracts/gateway/servers";
import { compilePolicy } from "@/lib/engine/policy";
import type { Caller, Runners } from "@/lib/engine";
import type { CallRequest, CatalogTool, GovernedCall, ReadRequest, Upstreams } from "@/lib/gateway/types";
import type { TokenStore } from "@/lib/hooks/tokens";
import type { UserCredentials } from "./credentials";
import { TOOL_CALL } from "./forward";
import { govern, type GovernParts } from "./govern";
import { relayRead, serverRefusal } from "./relay-read";
import { ServerLoad } from "./server-load";
import { CallTracer } from "./spans";
import { View } from "./view";

export interface GatewayParts {
  readonly config: SnapshotSource & { readonly isCutOff: boolean };
  readonly audit: AuditLog;
  readonly upstreams: Upstreams;
  readonly credentials: UserCredentials;
  readonly tokens: TokenStore;
  readonly tracer: Tracer | undefined;
  readonly maxCallsPerServer: number;
  runnersFor(snapshot: Snapshot): Runners;
}

/** What every door calls. */
export class Gateway {
  readonly tracer: CallTracer;
  readonly #parts: GatewayParts;
  readonly #governParts: GovernParts;
  #view: View | undefined;
  #inFlight = 0;

  constructor(parts: GatewayParts) {
    this.#parts = parts;
    this.tracer = new CallTracer(parts.tracer);
    this.#governParts = {
      audit: parts.audit,
      upstreams: parts.upstreams,
      credentials: parts.credentials,
      tokens: parts.tokens,
      load: new ServerLoad(parts.maxCallsPerServer),
      tracer: this.tracer,
      isDatabaseInDoubt: () => parts.audit.isFailing || parts.config.isCutOff,
      view: () => this.view(),
    };
  }

  /** Calls that have begun and are not yet recorded. */
  get inFlight(): number {
    return this.#inFlight;
  }

  /** The view in force. Hooks are compiled again only when something that they use has changed. */
  view(): View {
    const snapshot = this.#parts.config.current;
    const catalog = this.#parts.upstreams.catalog();
    const last = this.#view;
    if (last?.snapshot === snapshot && last.catalog === catalog) return last;

    const usedByHooks = ["hooks", "functions", "extensions", "servers"] as const;
    const isSamePolicy = last && usedByHooks.every((section) => last.snapshot[section] === snapshot[section]);
    const policy = isSamePolicy
      ? last.policy
      : compilePolicy(snapshot.hooks.values(), this.#parts.runnersFor(snapshot));
    return (this.#view = new View(snapshot, catalog, policy));
  }

  call(request: CallRequest): Promise<GovernedCall> {
    const lookUp = (view: View, caller: Caller) => view.lookUp(caller, request.tool);
    return this.#counted(govern(this.#governParts, request, { operation: TOOL_CALL, lookUp }));
  }

  relayRead(request: ReadRequest): Promise<GovernedCall> {
    return this.#counted(relayRead(this.#governParts, request));
  }

  visibleTools(caller: Caller): Promise<readonly CatalogTool[]> {
    return this.view().visibleTools(caller);
  }

  mayRewriteOutput({ project }: Caller, tool: CatalogTool): boolean {
    return this.view().mayRewriteOutput(project, tool);
  }

  async mayUseServer(caller: Caller, server: Server): Promise<boolean> {
    return (await serverRefusal(this.view(), caller, server)) === undefined;
  }

  async #counted(call: Promise<GovernedCall>): Promise<GovernedCall> {
    this.#inFlight++;
    try {
      return await call;
    } finally {
      this.#inFlight--;
    }
  }
}
