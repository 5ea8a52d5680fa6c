import { jwtVerify } from "jose";
import { LRUCache } from "lru-cache";
import { z } from "zod";
import { GatehouseError } from "@/lib/contracts/errors";
import { DEFAULT_PROJECT } from "@/lib/contracts/identity/people";
import type { Configured } from "@/lib/config";
import type { AgentTokens } from "@/lib/identity";
import { activeUser, type AgentPrincipal } from "@/lib/identity/principal";
import { resourceOf } from "./metadata";

const PROJECT_ATTRIBUTE = "sign_in_project";

const claimsSchema = z.object({ sub: z.string(), client_id: z.string(), grant_id: z.string(), exp: z.number() });
type Claims = z.infer<typeof claimsSchema>;

interface Grant {
  readonly id: string;
  readonly user_id: string;
  readonly client_id: string;
}

/** What a token cannot say, as it changes after the token is made. */
interface Standing {
  /** Those that are in force, by id. */
  readonly grants: ReadonlyMap<string, Grant>;
  readonly keyProjects: ReadonlyMap<string, string>;
}

/** Revoked keys count, or a member could leave a project's hooks by revoking their own key. */
const KEY_PROJECTS = `
  SELECT DISTINCT ON (user_id) user_id, project FROM api_keys
  WHERE kind = 'agent' AND project IN (SELECT name FROM resources WHERE section = 'projects')
  ORDER BY user_id, revoked_at DESC NULLS FIRST, id DESC`;

/** Access tokens are signed, and their standing is read once for each configuration version, so a call reads no table. */
export class AccessTokens implements AgentTokens {
  readonly key: Buffer;
  readonly #checked = new LRUCache<string, Claims>({ max: 10_000 });
  /** A grant is stored before its first token is made, so one that is missing then never comes. */
  readonly #missing = new LRUCache<string, true>({ max: 10_000 });
  #standing: { version: number; value: Promise<Standing> } | undefined;

  constructor(private readonly parts: Configured) {
    this.key = parts.cipher.deriveKey("access tokens");
  }

  async verify(token: string): Promise<AgentPrincipal | undefined> {
    const claims = this.#checked.get(token) ?? (await this.claimsOf(token));
    if (!claims || claims.exp * 1000 <= Date.now()) return undefined;
    let standing = await this.standing();
    if (!standing.grants.has(claims.grant_id) && !this.#missing.has(claims.grant_id)) {
      // It may have been made a moment ago, on another replica.
      await this.parts.config.refresh();
      standing = await this.standing();
      if (!standing.grants.has(claims.grant_id)) this.#missing.set(claims.grant_id, true);
    }
    const grant = standing.grants.get(claims.grant_id);
    if (grant?.user_id !== claims.sub || grant.client_id !== claims.client_id) return undefined;
    return { kind: "agent", user: claims.sub, project: this.projectOf(claims.sub, standing), keyId: claims.grant_id };
  }

  /** Of an unexpired token that was made here for the MCP endpoint, revoked or not. */
  async claimsOf(token: string): Promise<Claims | undefined> {
    const { baseUrl } = this.parts.settings;
    const expected = { algorithms: ["HS256"], typ: "at+jwt", issuer: baseUrl, audience: resourceOf(baseUrl) };
    const verified = await jwtVerify(token, this.key, expected).catch(() => undefined);
    const claims = claimsSchema.safeParse(verified?.payload).data;
    if (claims) this.#checked.set(token, claims);
    return claims;
  }

  /** Only admins decide this, never the person or the client. Throws unless the user is active. */
  projectOf(userId: string, { keyProjects }: Standing): string {
    const snapshot = this.parts.config.current;
    const assigned = activeUser(snapshot, userId).attributes[PROJECT_ATTRIBUTE];
    if (assigned === undefined) return keyProjects.get(userId) ?? DEFAULT_PROJECT;
    if (typeof assigned === "string" && snapshot.projects.has(assigned)) return assigned;
    throw new GatehouseError("forbidden", `The attribute ${PROJECT_ATTRIBUTE} of ${userId} names no project`);
  }

  standing(): Promise<Standing> {
    const { version } = this.parts.config.current;
    if (this.#standing?.version === version) return this.#standing.value;
    const value = this.#readStanding();
    this.#standing = { version, value };
    value.catch(() => (this.#standing = undefined));
    return value;
  }

  async #readStanding(): Promise<Standing> {
    const { busyPool } = this.parts.database;
    const grants = await busyPool.query<Grant>(
      "SELECT id, user_id, client_id FROM signed_in_clients WHERE revoked_at IS NULL AND expires_at > now()",
    );
    const keys = await busyPool.query<{ user_id: string; project: string }>(KEY_PROJECTS);
    return {
      grants: new Map(grants.rows.map((row) => [row.id, row])),
      keyProjects: new Map(keys.rows.map((row) => [row.user_id, row.project])),
    };
  }
}
