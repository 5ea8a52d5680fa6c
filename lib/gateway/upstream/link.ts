import type { JsonObject } from "@/lib/contracts/json";
import type { Server, ServerHealth } from "@/lib/contracts/gateway/servers";
import { NO_LISTING, type Listing, type Named } from "@/lib/gateway/catalog/listing";
import type { BuiltinToolset, Subscriber, UpstreamReply, UpstreamRequest } from "@/lib/gateway/types";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import { log } from "@/lib/platform/log";
import { VERSION } from "@/lib/platform/package-info";
import { failure, type Headers } from "./exchange";
import type { Sharing } from "./sharing";

export type LinkState = Pick<ServerHealth, "status" | "error"> & {
  /** Why it has no tools, if it has none. */
  readonly warning?: string;
  /** Set while the server wants us to wait. */
  readonly limit?: string;
};

/** One configured server, for as long as the way to reach it stays the same. */
export interface Link {
  readonly listing: Listing;
  readonly state: LinkState;
  /** By user: the tools that their own sessions have added. */
  readonly added?: ReadonlyMap<string, readonly Named[]>;
  readonly sharing?: Sharing;
  /** Resolves when its stored listing has been read. */
  readonly loaded?: Promise<void>;
  /** Resolves when it has had one attempt at discovery, or that has taken too long. */
  readonly settled?: Promise<void>;
  /** Never rejects. `tool` is the definition of the tool that is called. */
  send(request: UpstreamRequest, tool?: JsonObject): Promise<UpstreamReply>;
  /** Told of settings that have changed without a change of the way. */
  adjust?(server: Server): void;
  rediscover?(headers?: Headers): Promise<void>;
  reload?(): Promise<void>;
  watch?(subscriber: Subscriber, uri: string, listener: (uri: string) => void): () => void;
  /** Resolves when the requests under way have ended. */
  retire?(): Promise<void>;
  close?(): Promise<void>;
}

export function builtinLink(toolset: BuiltinToolset): Link {
  return {
    listing: { ...NO_LISTING, version: VERSION, tools: toolset.tools as Named[] },
    state: { status: "healthy", error: null },
    async send({ method, params, origin }) {
      if (method !== "tools/call") return { kind: "error", code: RPC.methodNotFound, message: "Method not found" };
      try {
        return {
          kind: "result",
          result: await toolset.call(String(params.name), objectOrEmpty(params.arguments), origin),
        };
      } catch (error) {
        log.error({ err: error, tool: params.name }, "a built-in tool failed");
        return failure("unknown", "The built-in tool failed");
      }
    },
  };
}

export function refusedLink(error: string): Link {
  return { listing: NO_LISTING, state: { status: "unreachable", error }, send: async () => failure("not_sent", error) };
}
