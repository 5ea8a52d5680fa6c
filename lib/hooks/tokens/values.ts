import type { Issued } from "@/lib/engine/tokens/mint";
import { tokensIn } from "@/lib/engine/tokens/shape";
import type { Kept } from "@/lib/engine/tokens/spelling";
import type { Platform } from "@/lib/platform";
import { shortHash } from "./owner";
import { REMEMBERED_DAYS } from "./sweep";

/** Where a user got something: in a result from this server, as this hook left it. */
export interface Source {
  readonly origin: string;
  readonly hook: string;
}

export interface KnownToken {
  /** Undefined once it has expired everywhere. */
  readonly kept: Kept | undefined;
  readonly sources: readonly (Source & { readonly isLive: boolean })[];
}

interface Row extends Source {
  token: string;
  digest: string;
  is_json: boolean | null;
  sealed: string | null;
  is_live: boolean;
}

/** Other calls get a turn between two statements. */
const ROWS_AT_ONCE = 2000;
/** One hook's value may hold another hook's token. */
const MAX_NESTING = 4;

/** One probe of the key for each token. With `= ANY`, stale statistics could have every batch read all of a user's rows. */
const rowsOf = (tokens: string, condition = "true", lock = "") => `
  unnest(${tokens}::text[]) AS wanted (name), LATERAL (
    SELECT ctid AS place, * FROM token_values WHERE owner = $1 AND token = wanted.name AND ${condition} OFFSET 0 ${lock}
  ) found`;

const contextOf = (owner: string, token: string, { origin, hook }: Source) =>
  JSON.stringify(["token", owner, token, origin, hook]);

function* inBatches<Item>(items: readonly Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += ROWS_AT_ONCE) yield items.slice(start, start + ROWS_AT_ONCE);
}

/** The values that tokens stand for. Time is the database's, so that replicas' clocks need not agree. */
export class TokenValues {
  constructor(private readonly platform: Pick<Platform, "database" | "cipher">) {}

  /** Resolves once they are committed. */
  async keep(user: string, source: Source, issued: ReadonlyMap<string, Issued>, expiresS: number): Promise<void> {
    const owner = shortHash(user);
    // Two calls that lock the same rows in the same order cannot deadlock.
    for (const tokens of inBatches([...issued.keys()].sort())) {
      const rows = tokens.map((token) => {
        const { digest, isJson, ...kept } = issued.get(token) as Issued;
        const sealed = this.platform.cipher.encrypt(JSON.stringify(kept), contextOf(owner, token, source));
        return { token, digest, is_json: isJson, sealed };
      });
      await this.platform.database.busyPool.query(
        `INSERT INTO token_values AS old (owner, token, origin, hook, digest, is_json, sealed, due_at)
         SELECT $1, token, $2, $3, digest, is_json, sealed, now() + $4 * interval '1 second'
         FROM json_to_recordset($5) AS given (token text, digest text, is_json boolean, sealed text)
         ON CONFLICT (owner, token, origin, hook, digest) DO UPDATE
         SET sealed = excluded.sealed, due_at = excluded.due_at, is_json = coalesce(excluded.is_json, old.is_json)`,
        [owner, source.origin, source.hook, expiresS, JSON.stringify(rows)],
      );
    }
  }

  /** Those of the tokens that this user was given, and those that stand in their values. */
  async find(user: string, tokens: readonly string[]): Promise<Map<string, KnownToken>> {
    const owner = shortHash(user);
    const known = new Map<string, KnownToken>();
    for (let depth = 0, wanted = tokens; wanted.length > 0 && depth < MAX_NESTING; depth++) {
      const inner = new Set<string>();
      for (const batch of inBatches(wanted)) {
        for (const [token, rows] of await this.#rowsOf(owner, batch)) {
          const kept = this.#open(owner, rows);
          known.set(token, {
            kept,
            sources: rows.map(({ origin, hook, is_live: isLive }) => ({ origin, hook, isLive })),
          });
          for (const found of tokensIn(kept?.value ?? "")) inner.add(found.token);
        }
      }
      wanted = [...inner].filter((token) => !known.has(token));
    }
    return known;
  }

  /** A row that another call has locked is being renewed by it. */
  async renew(user: string, { origin, hook }: Source, tokens: readonly string[], expiresS: number): Promise<void> {
    for (const batch of inBatches(tokens)) {
      await this.platform.database.busyPool.query(
        `UPDATE token_values SET due_at = now() + $5 * interval '1 second' WHERE ctid = ANY (ARRAY(
           SELECT place FROM ${rowsOf("$2", "origin = $3 AND hook = $4 AND sealed IS NOT NULL", "FOR UPDATE SKIP LOCKED")}))`,
        [shortHash(user), batch, origin, hook, expiresS],
      );
    }
  }

  /** The user has now got these tokens from this server too. That gives the server no claim to their values. */
  async noteEchoed(user: string, origin: string, tokens: readonly string[]): Promise<void> {
    for (const batch of inBatches(tokens.toSorted())) {
      await this.platform.database.busyPool.query(
        `INSERT INTO token_values (owner, token, origin, hook, digest, due_at)
         SELECT owner, token, $2, hook, digest, due_at + interval '${REMEMBERED_DAYS} days'
         FROM ${rowsOf("$3", "sealed IS NOT NULL")} ORDER BY token, hook
         ON CONFLICT DO NOTHING`,
        [shortHash(user), origin, batch],
      );
    }
  }

  async #rowsOf(owner: string, tokens: string[]): Promise<Map<string, Row[]>> {
    const { rows } = await this.platform.database.busyPool.query<Row>(
      `SELECT token, origin, hook, digest, is_json, sealed, sealed IS NOT NULL AND due_at > now() AS is_live
       FROM ${rowsOf("$2")} ORDER BY due_at DESC`,
      [owner, tokens],
    );
    const byToken = new Map<string, Row[]>();
    for (const row of rows) byToken.set(row.token, [...(byToken.get(row.token) ?? []), row]);
    return byToken;
  }

  #open(owner: string, rows: readonly Row[]): Kept | undefined {
    const live = rows.find((row) => row.is_live);
    // Of two values that share a token, nobody can tell which is meant.
    if (!live?.sealed || rows.some(({ digest }) => digest !== live.digest)) return undefined;
    const kept = JSON.parse(this.platform.cipher.decrypt(live.sealed, contextOf(owner, live.token, live))) as Kept;
    return { ...kept, isJson: rows.find((row) => row.is_json !== null)?.is_json ?? undefined };
  }
}
