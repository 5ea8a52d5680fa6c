import { LRUCache } from "lru-cache";
import type { Database } from "@/lib/platform/database";
import { shortHash } from "./owner";
import type { Source } from "./values";

const REMEMBERED_DAYS = 7;
/** A replica writes the same fact at most this often, so that a redacting call seldom pays for a commit. */
const REWRITE_MS = 3_600_000;

/** Which user got which placeholder from which server. */
export class GivenPlaceholders {
  readonly #written = new LRUCache<string, Promise<unknown>>({ max: 50_000, ttl: REWRITE_MS });

  constructor(private readonly database: Database) {}

  /** Resolves once they are committed. */
  keep(user: string, source: Source, placeholders: readonly string[]): Promise<unknown> {
    return Promise.all(placeholders.map((placeholder) => this.#keep(user, source, placeholder)));
  }

  /** For each of these that the user got from the server, the hook that put it there. */
  async find(
    user: string,
    origin: string,
    wanted: readonly string[],
  ): Promise<{ placeholder: string; hook: string }[]> {
    const byHash = new Map(wanted.map((placeholder) => [shortHash(placeholder), placeholder]));
    const { rows } = await this.database.busyPool.query<{ placeholder: string; hook: string }>(
      `SELECT placeholder, hook FROM given_placeholders
       WHERE owner = $1 AND origin = $2 AND placeholder = ANY ($3) AND due_at > now() ORDER BY due_at DESC`,
      [shortHash(user), origin, [...byHash.keys()]],
    );
    return rows.map(({ placeholder, hook }) => ({ placeholder: byHash.get(placeholder) as string, hook }));
  }

  #keep(user: string, { origin, hook }: Source, placeholder: string): Promise<unknown> {
    const key = JSON.stringify([user, origin, hook, placeholder]);
    let written = this.#written.get(key);
    if (!written) {
      written = this.database.busyPool.query(
        `INSERT INTO given_placeholders (owner, origin, placeholder, hook, due_at)
         VALUES ($1, $2, $3, $4, now() + interval '${REMEMBERED_DAYS} days')
         ON CONFLICT (owner, origin, placeholder, hook) DO UPDATE SET due_at = excluded.due_at`,
        [shortHash(user), origin, shortHash(placeholder), hook],
      );
      this.#written.set(key, written);
      written.catch(() => this.#written.delete(key));
    }
    return written;
  }
}
