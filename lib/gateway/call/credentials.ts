import type { JsonObject } from "@/lib/contracts/json";
import type { Server, ToolAuth } from "@/lib/contracts/gateway/servers";
import type { Refusal } from "@/lib/engine";
import type { Origin } from "@/lib/gateway/types";

export interface CredentialRequest {
  readonly origin: Origin;
  readonly server: Server;
  readonly auth: ToolAuth;
}

export type Credential =
  | {
      readonly kind: "ready";
      readonly headers: Readonly<Record<string, string>>;
      /** Removed from whatever the upstream answers, before any hook sees it. */
      readonly tokens: readonly string[];
    }
  /** The user must consent first. */
  | { readonly kind: "authorize"; readonly url: string }
  | { readonly kind: "refused"; readonly refusal: Refusal };

/** A user's own account at a provider. */
export interface UserCredentials {
  /** `context.authorization` for extensions. It holds no token. */
  describe(request: CredentialRequest): Promise<readonly JsonObject[]>;
  /** `rejected` is the credential that the upstream has just answered with 401. */
  obtain(request: CredentialRequest, rejected?: Extract<Credential, { kind: "ready" }>): Promise<Credential>;
}
