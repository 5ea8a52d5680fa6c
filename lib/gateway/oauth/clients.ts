import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { messageOf } from "@/lib/contracts/errors";
import { OAUTH_CALLBACK_PATH, type Registered } from "@/lib/contracts/gateway/oauth-providers";
import type { Platform } from "@/lib/platform";
import { log } from "@/lib/platform/log";
import { readMetadata } from "./metadata";
import type { Provider } from "./provider";
import { isClientRefused } from "./provider-client";
import { register, type Registration } from "./registration";
import { splitScopes } from "./scopes";

/** A secret must outlast the link that is made with it. */
const RENEW_AHEAD_MS = 20 * 60_000;
const TRUSTED_FOR_MS = 5 * 60_000;
const FAILURE_PAUSE_MS = 5000;
/** Longer than reading the metadata and registering can take. */
const LEASE_SECONDS = 60;
const POLL_MS = 100;
/** So that a provider which refuses every client is not flooded with new ones. */
const MAX_PER_HOUR = 5;

/** The configured client of a provider, or one that was registered in its place. */
export interface Client {
  readonly generation: number;
  /** The provider with this client's credentials. */
  readonly provider: Provider;
  readonly registered?: Registered;
  /** The provider has refused it, or its secret has expired. */
  readonly isDead: boolean;
}

/** Whether Gatehouse may replace the configured client. 0.2.0 did not record who had registered one. */
export function isReplaceable({ spec: { discovered, client_id, oauth2 }, isMachine }: Provider): boolean {
  if (!discovered || !oauth2?.issuer || isMachine) return false;
  const { registered } = discovered;
  return registered === undefined || (registered !== false && registered.client_id === client_id);
}

const keyOf = ({ spec, client }: Provider) => ({ provider: spec.id, client });
const nameOf = (provider: Provider, generation: number) => `${provider.spec.id} ${provider.client} ${generation}`;
const expiryOf = (registered?: Registered) => Date.parse(registered?.secret_expires_at ?? "") || Infinity;

function isDue({ registered }: Client): boolean {
  const expiry = expiryOf(registered);
  const lifetime = expiry - Date.parse(registered?.issued_at ?? "");
  return Date.now() >= expiry - Math.min(RENEW_AHEAD_MS, lifetime / 2);
}

/** Keeps a working client for new consents. A token stays with the client that it was issued to. */
export class Clients {
  readonly #trusted = new LRUCache<string, boolean>({ max: 1000, ttl: TRUSTED_FOR_MS });
  readonly #failed = new LRUCache<string, true>({ max: 1000, ttl: FAILURE_PAUSE_MS });
  readonly #replacing = new Map<string, Promise<void>>();

  constructor(private readonly parts: Platform) {}

  /** By generation. */
  async all(provider: Provider): Promise<[Client, ...Client[]]> {
    const { database, cipher } = this.parts;
    const rows = await database.prisma.oauthClient.findMany({ where: keyOf(provider), orderBy: { generation: "asc" } });
    const client = (generation: number, as: Provider, registered?: Registered): Client => {
      const isRefused = rows.some((row) => row.generation === generation && row.refused);
      return { generation, provider: as, registered, isDead: isRefused || expiryOf(registered) <= Date.now() };
    };
    const later = rows.flatMap(({ generation, sealed }) => {
      if (!sealed) return [];
      const opened = JSON.parse(cipher.decrypt(sealed, `client ${nameOf(provider, generation)}`)) as Registration;
      const { client_secret, auth_method: authMethod, ...registered } = opened;
      const spec = { ...provider.spec, client_id: registered.client_id, client_secret };
      return client(generation, { ...provider, spec, authMethod }, registered);
    });
    const first = (isReplaceable(provider) && provider.spec.discovered?.registered) || undefined;
    return [client(0, provider, first), ...later];
  }

  async of(provider: Provider, generation = 0): Promise<Client> {
    const all = await this.all(provider);
    return all[generation] ?? all[0];
  }

  async newest(provider: Provider): Promise<Client> {
    const all = await this.all(provider);
    return all.at(-1) ?? all[0];
  }

  /** Undefined when the client is dead and no other could be registered. */
  async forConsent(provider: Provider, asked: readonly string[]): Promise<Client | undefined> {
    if (!isReplaceable(provider)) return { generation: 0, provider, isDead: false };
    const client = await this.newest(provider);
    const isDead = client.isDead || (await this.#isForgotten(client));
    const allowed = client.registered?.scopes;
    if (!isDead && !isDue(client) && asked.every((scope) => allowed?.includes(scope) ?? true)) return client;

    const name = nameOf(provider, client.generation);
    const replacing = this.#replacing.get(name) ?? this.#replace(provider, client, asked, isDead || isDue(client));
    this.#replacing.set(name, replacing);
    await replacing.finally(() => this.#replacing.delete(name));
    const next = await this.newest(provider);
    return next.isDead ? undefined : next;
  }

  /** Records whether the provider took the client's credentials. */
  async note({ provider, generation, isDead }: Client, refused: boolean): Promise<void> {
    this.#trusted.set(nameOf(provider, generation), !refused);
    if (refused === isDead) return;
    await this.parts.database.prisma.$executeRaw`
      INSERT INTO oauth_clients (provider, client, generation, refused)
      SELECT ${provider.spec.id}, ${provider.client}, ${generation}::int, ${refused}::boolean
      ON CONFLICT (provider, client, generation) DO UPDATE SET refused = excluded.refused`;
  }

  /** A token has ended for no known reason, so the next link waits for a look at its client. */
  doubt(provider: Provider, generation = 0): void {
    this.#trusted.set(nameOf(provider, generation), false);
  }

  /** A provider that has lost a client shows the user an error page, and Gatehouse would never hear of it. */
  async #isForgotten(client: Client): Promise<boolean> {
    const isNew = Date.now() - Date.parse(client.registered?.issued_at ?? "") < TRUSTED_FOR_MS;
    if (this.#trusted.get(nameOf(client.provider, client.generation)) ?? isNew) return false;
    const isRefused = await isClientRefused(client.provider, this.parts.settings.baseUrl + OAUTH_CALLBACK_PATH);
    await this.note(client, isRefused);
    return isRefused;
  }

  /** The next generation's row is the right to register, so all replicas together do that once. */
  async #replace(provider: Provider, old: Client, asked: readonly string[], isNeeded: boolean): Promise<void> {
    const { database, cipher, settings } = this.parts;
    const { id, discovered, oauth2 } = provider.spec;
    const clients = database.prisma.oauthClient;
    const where = { ...keyOf(provider), generation: old.generation + 1 };
    const name = nameOf(provider, where.generation);
    if (!discovered || !oauth2?.issuer || this.#failed.has(name)) return;
    const isMine = await database.prisma.$executeRaw`
      INSERT INTO oauth_clients AS held (provider, client, generation)
      VALUES (${id}, ${provider.client}, ${where.generation}::int)
      ON CONFLICT (provider, client, generation) DO UPDATE SET time = now()
      WHERE held.sealed IS NULL AND held.time < now() - ${LEASE_SECONDS}::int * interval '1 second'`;
    if (!isMine) {
      const isUnderWay = () => clients.count({ where: { ...where, sealed: null } });
      for (let waited = 0; waited < LEASE_SECONDS * 1000 && (await isUnderWay()); waited += POLL_MS)
        await sleep(POLL_MS);
      return;
    }
    try {
      const lately = { ...keyOf(provider), sealed: { not: null }, time: { gt: new Date(Date.now() - 3_600_000) } };
      if ((await clients.count({ where: lately })) >= MAX_PER_HOUR) throw new Error(`${MAX_PER_HOUR} were in an hour`);
      const scopes = splitScopes([...(old.registered?.scopes ?? []), ...asked]);
      const wish = { baseUrl: settings.baseUrl, scopes, isScopeOptional: isNeeded };
      const made = await register(discovered, await readMetadata(discovered, oauth2.issuer), wish);
      await clients.updateMany({ where, data: { sealed: cipher.encrypt(JSON.stringify(made), `client ${name}`) } });
      log.info({ provider: id, client_id: made.client_id }, "a new OAuth client was registered");
    } catch (error) {
      log.warn({ provider: id, problem: messageOf(error).slice(0, 300) }, "no new OAuth client was registered");
      this.#failed.set(name, true);
      await clients.deleteMany({ where: { ...where, sealed: null } });
    }
  }
}
