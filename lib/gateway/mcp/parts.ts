import type { Core } from "@/lib/core";
import type { Gateway } from "@/lib/gateway/call/gateway";
import type { Upstreams } from "@/lib/gateway/types";

export interface EndpointParts extends Pick<Core, "config" | "database" | "notifications" | "cipher"> {
  readonly gateway: Gateway;
  readonly upstreams: Upstreams;
}
