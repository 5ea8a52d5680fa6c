import type { Configured } from "@/lib/config";
import type { Gateway } from "@/lib/gateway/call/gateway";
import type { Credentials } from "@/lib/gateway/oauth/credentials";
import type { Upstreams } from "@/lib/gateway/types";
import type { Sessions } from "./sessions";

export interface EndpointParts extends Pick<Configured, "config" | "database" | "notifications" | "cipher"> {
  readonly broker: { readonly credentials: Credentials };
  readonly gateway: Gateway;
  readonly upstreams: Upstreams;
}

export interface MethodParts extends EndpointParts {
  readonly sessions: Sessions;
}
