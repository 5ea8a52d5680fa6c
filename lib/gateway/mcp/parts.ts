import type { SnapshotSource } from "@/lib/config/snapshot";
import type { Server } from "@/lib/contracts/servers";
import type { MaybePromise } from "@/lib/engine/types";
import type { CallRequest, CatalogTool, GovernedCall, Origin, ReadRequest, Upstreams } from "@/lib/gateway/types";
import type { Cipher } from "@/lib/platform/crypto";
import type { Database } from "@/lib/platform/database";
import type { Notifications } from "@/lib/platform/notifications";

/** What the endpoint needs of the gateway. */
export interface Governor {
  call(request: CallRequest): Promise<GovernedCall>;
  relayRead(request: ReadRequest): Promise<GovernedCall>;
  visibleTools(origin: Origin): Promise<readonly CatalogTool[]>;
  mayRewriteOutput(origin: Origin, tool: CatalogTool): boolean;
  mayUseServer(origin: Origin, server: Server): MaybePromise<boolean>;
}

export interface EndpointParts {
  readonly gateway: Governor;
  readonly upstreams: Upstreams;
  readonly config: SnapshotSource;
  readonly database: Database;
  readonly notifications: Notifications;
  readonly cipher: Cipher;
}
