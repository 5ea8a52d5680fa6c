import type { JsonObject } from "@/lib/contracts/json";
import type { Server, ToolAuth } from "@/lib/contracts/gateway/servers";
import type { Refusal } from "@/lib/engine";
import type { Origin } from "@/lib/gateway/types";

export interface CredentialRequest {
  readonly origin: Origin;
  readonly server: Server;
  readonly auth: ToolAuth;
  /** The server's own name for the tool. */
  readonly tool?: string;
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

export type ReadyCredential = Extract<Credential, { kind: "ready" }>;

/** A user's own account at a provider, or Gatehouse's. */
export interface UserCredentials {
  /** `context.authorization` for extensions. It holds no token. */
  describe(request: CredentialRequest): Promise<readonly JsonObject[]>;
  /** `rejected` is the credential that the upstream has just answered with 401. */
  obtain(request: CredentialRequest, rejected?: ReadyCredential): Promise<Credential>;
  /** After `insufficient_scope`: a token that has the scopes, the link to one, or why neither would help. */
  stepUp(request: CredentialRequest, sent: ReadyCredential, lacked: readonly string[]): Promise<Credential>;
  /** Keeps the connection's status true to what the server makes of its token. Never rejects. */
  noteVerdict(sent: ReadyCredential, isAccepted: boolean): Promise<void>;
}
