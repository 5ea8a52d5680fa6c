// Owns who is asking: people, their keys, passwords and sessions, and single sign-on.
import type { Snapshot } from "@/lib/config/snapshot";
import type { ConfigStore } from "@/lib/config/store";
import { GatehouseError } from "@/lib/contracts/errors";
import { sha256 } from "@/lib/platform/crypto";
import type { HttpRequest } from "@/lib/platform/exchange";
import type { ProcessSettings } from "@/lib/platform/settings";
import { KEY_PREFIX, principalOfKey } from "./keys";
import type { AgentPrincipal, Principal } from "./principal";
import type { Sessions } from "./sessions";

/** Tokens that MCP clients got by signing in through the browser. */
export interface AgentTokens {
  /** Undefined for a token that is not valid. Called on the busy path. */
  verify(token: string): Promise<AgentPrincipal | undefined>;
}

const SETTING_KEY: Principal = { kind: "admin", role: "super_admin", user: null, actor: "GATEHOUSE_ADMIN_KEY" };

export class Authenticator {
  readonly #adminKeyHash: string | undefined;

  constructor(
    private readonly config: ConfigStore,
    private readonly sessions: Sessions,
    private readonly agentTokens: AgentTokens,
    settings: ProcessSettings,
  ) {
    this.#adminKeyHash = settings.adminKey && sha256(settings.adminKey);
  }

  /** Throws `unauthenticated`. A database fault surfaces as itself, never as a wrong key. */
  async identify(request: HttpRequest): Promise<Principal> {
    const header = request.header("authorization");
    // Some clients send the key without "Bearer".
    const principal = header
      ? await this.#byKey(header.replace(/^bearer\s+/i, "").trim())
      : await this.sessions.viewer(request.header("cookie"));
    if (principal) return principal;
    throw new GatehouseError(
      "unauthenticated",
      header ? "The key is not valid" : "Send a key as `Authorization: Bearer KEY`, or sign in",
    );
  }

  async #byKey(key: string): Promise<Principal | undefined> {
    const hash = sha256(key);
    const find = (snapshot: Snapshot) => {
      if (hash === this.#adminKeyHash) return SETTING_KEY;
      const known = snapshot.keys.get(hash);
      return known && principalOfKey(snapshot, known);
    };
    const found = find(this.config.current);
    if (found && found.kind !== "admin") return found;
    // Admins must see their own changes on every replica, and an unknown key may have just been made on another.
    if (found || key.startsWith(KEY_PREFIX)) return find(await this.config.refresh());
    return this.agentTokens.verify(key);
  }
}
