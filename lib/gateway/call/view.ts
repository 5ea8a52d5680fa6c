import { LRUCache } from "lru-cache";
import type { Snapshot } from "@/lib/config/snapshot";
import type { HookTrace } from "@/lib/contracts/audit";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { AccessOutcome, Caller, Policy, Refusal } from "@/lib/engine";
import { readableOfferings } from "@/lib/gateway/catalog/build-catalog";
import type { Catalog, CatalogTool } from "@/lib/gateway/types";
import { userOf } from "@/lib/gateway/upstream/sharing";
import { lockOutOf } from "@/lib/identity/deleted-users";
import { isGranted } from "./grants";
import { standIn } from "./stand-in";

export type Lookup = { readonly traces: readonly HookTrace[] } & (
  | { readonly tool: CatalogTool; readonly refusal?: undefined }
  /** The reason is for the audit. A client must not learn whether the tool exists. */
  | { readonly tool?: CatalogTool; readonly refusal: Refusal }
);

const NO_TRACES: readonly HookTrace[] = [];

function whyWithheld(tool: CatalogTool | undefined): string {
  if (!tool) return "There is no such tool";
  if (!tool.enabled) return "The tool is disabled";
  return tool.problem ?? "The user's own session has not added this tool, or not as it was accepted";
}

/** One configuration with its compiled hooks and its catalog. A call uses the same view from start to end. */
export class View {
  /** By project and user. It goes with the view, so any change drops it. */
  readonly #access = new LRUCache<string, Promise<AccessOutcome>>({ max: 2000 });
  #offered: CatalogTool[] | undefined;
  #deciding: Map<string, CatalogTool[]> | undefined;
  readonly #byServer = new Map<string, CatalogTool[]>();

  constructor(
    readonly snapshot: Snapshot,
    readonly catalog: Catalog,
    readonly policy: Policy,
  ) {}

  /** The refusal for a user who is suspended or deleted. */
  lockOut({ user }: Caller): Refusal | undefined {
    const reason = lockOutOf(this.snapshot, user.id);
    return reason ? { kind: "denied", reason } : undefined;
  }

  async visibleTools(caller: Caller): Promise<readonly CatalogTool[]> {
    if (this.lockOut(caller)) return [];
    const access = await this.#accessOf(caller);
    return this.#grantedTools(caller).filter((tool) => !access?.refusalFor(tool));
  }

  async lookUp(caller: Caller, name: string): Promise<Lookup> {
    const tool = this.catalog.offered.get(name) ?? this.catalog.sessionTools.get(userOf(caller))?.get(name);
    if (!tool) return this.#withheld(name);
    if (!isGranted(this.snapshot, caller, tool.server, tool.upstreamName)) {
      return { tool, traces: NO_TRACES, refusal: { kind: "denied", reason: "The user has no grant for this tool" } };
    }
    if (!this.policy.hasAccessHooks(caller.project)) return { tool, traces: NO_TRACES };
    const access = await this.#accessOf(caller);
    return { tool, traces: access?.tracesFor(tool) ?? NO_TRACES, refusal: access?.refusalFor(tool) };
  }

  /** Whether access hooks keep the server's resources and prompts from the caller, who has been granted all of it. */
  async hidesServer(caller: Caller, { name }: Server): Promise<boolean> {
    const access = await this.#accessOf(caller);
    return access !== undefined && (this.#decidingTools().get(name) ?? []).every(access.refusalFor);
  }

  mayRewriteOutput(project: string, tool: CatalogTool): boolean {
    return this.policy.mayRewriteOutput(project, tool, this.#allOf(tool.server));
  }

  /** A server's tools and reads, as hooks see them. */
  #allOf(server: Server): CatalogTool[] {
    let all = this.#byServer.get(server.name);
    if (all) return all;
    const prompts = [...this.catalog.prompts.values()].filter((prompt) => prompt.server.name === server.name);
    const isReadable = readableOfferings(this.catalog).some((offering) => offering.server.name === server.name);
    const reads = isReadable
      ? ["resources/read", "completion/complete", ...prompts.map(({ upstreamName }) => upstreamName)]
      : [];
    all = this.catalog.all
      .filter(({ toolkit }) => toolkit === server.name)
      .concat(reads.map((name) => standIn(server, name)));
    this.#byServer.set(server.name, all);
    return all;
  }

  /**
   * For each server with resources, prompts or instructions, the tools of which one must be visible for those to be. Withheld tools
   * count where none is offered, or disabling a hidden tool would open the rest.
   */
  #decidingTools(): Map<string, CatalogTool[]> {
    if (this.#deciding) return this.#deciding;
    const { all, offered, offerings } = this.catalog;
    const readable = new Set(readableOfferings(this.catalog));
    const guarded = [...offerings.values()].filter((offering) => readable.has(offering) || offering.instructions);
    return (this.#deciding = new Map(
      guarded.map(({ server }) => {
        const own = all.filter((tool) => tool.toolkit === server.name);
        const tools = [own.filter((tool) => offered.get(tool.name) === tool), own].find(({ length }) => length > 0);
        return [server.name, tools ?? [standIn(server, "resources/read")]];
      }),
    ));
  }

  #withheld(name: string): Lookup {
    const tool = this.catalog.all.find((each) => each.name === name);
    return { tool, traces: NO_TRACES, refusal: { kind: "denied", reason: whyWithheld(tool) } };
  }

  /** Grants only expire while a view lasts, so a cached answer always covers the tools that are granted now. */
  #grantedTools(caller: Caller): CatalogTool[] {
    this.#offered ??= [...this.catalog.offered.values()];
    const added = this.catalog.sessionTools.get(userOf(caller));
    const offered = added ? [...this.#offered, ...added.values()] : this.#offered;
    return offered.filter((tool) => isGranted(this.snapshot, caller, tool.server, tool.upstreamName));
  }

  #accessOf(caller: Caller): Promise<AccessOutcome> | undefined {
    if (!this.policy.hasAccessHooks(caller.project)) return undefined;
    const key = `${caller.project}\0${caller.user.id}`;
    const cached = this.#access.get(key);
    if (cached) return cached;

    const deciding = [...this.#decidingTools().values()].flat();
    const judged = new Set([
      ...this.#grantedTools(caller),
      ...deciding.filter(({ server }) => isGranted(this.snapshot, caller, server)),
    ]);
    const asked: Promise<AccessOutcome> = this.policy.runAccess(caller, [...judged]).then((outcome) => {
      if (outcome.ttlMs <= 0) this.#access.delete(key);
      else if (Number.isFinite(outcome.ttlMs))
        this.#access.set(key, Promise.resolve(outcome), { ttl: Math.ceil(outcome.ttlMs) });
      return outcome;
    });
    this.#access.set(key, asked);
    return asked;
  }
}
