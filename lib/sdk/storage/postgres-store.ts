import { resolvePostgresUrl } from "./postgres-tls.ts";
import { Store, type Backend, type LogEntry, type StoreSettings } from "./store.ts";

export interface PostgresSettings extends StoreSettings {
  /** The store makes the tables `PREFIX_items` and `PREFIX_log`. Default `gatehouse_sdk`. */
  tablePrefix?: string;
}

/** For servers with several replicas. */
export class PostgresStore extends Store {
  constructor(url: string, { tablePrefix = "gatehouse_sdk", ...settings }: PostgresSettings = {}) {
    if (!url) throw new TypeError("A Postgres store needs a url");
    if (!/^[a-z_][a-z0-9_]{0,39}$/.test(tablePrefix)) {
      throw new TypeError(`tablePrefix "${tablePrefix}" must be up to 40 lower-case letters, digits or "_"`);
    }
    super(() => postgresBackend(url, tablePrefix), settings);
  }
}

const LOG_PAGE = 250;
const SWEEP_EVERY_MS = 60_000;
const LIVE = "(expires_at IS NULL OR expires_at > $1)";

// JSON is kept as text, since `jsonb` refuses `\u0000` and reorders keys. One simple query is one transaction.
const createTables = (prefix: string) => `
  SELECT pg_advisory_xact_lock(hashtext('${prefix}'));
  CREATE TABLE IF NOT EXISTS ${prefix}_items (
    namespace text NOT NULL, key text NOT NULL, json text NOT NULL, expires_at float8, position bigserial,
    PRIMARY KEY (namespace, key));
  CREATE INDEX IF NOT EXISTS ${prefix}_items_expiry ON ${prefix}_items (expires_at) WHERE expires_at IS NOT NULL;
  CREATE TABLE IF NOT EXISTS ${prefix}_log (
    namespace text NOT NULL, time float8 NOT NULL, position bigserial, json text NOT NULL,
    PRIMARY KEY (namespace, time, position))`;

async function postgresBackend(url: string, prefix: string): Promise<Backend> {
  const { default: pg } = await import("pg");
  const address = await resolvePostgresUrl(url, pg.Client);
  const pool = new pg.Pool({ ...address, connectionTimeoutMillis: 10_000, allowExitOnIdle: true });
  // The pool replaces an idle connection that breaks. Unheard, the event would end the process.
  pool.on("error", () => {});
  const rows = async <Row>(sql: string, values: unknown[]) => (await pool.query(sql, values)).rows as Row[];
  const [items, log] = [`${prefix}_items`, `${prefix}_log`];

  try {
    // Asked first, so that a role which may use the tables but not create any can open the store.
    const [existing] = await rows<{ name: string | null }>("SELECT to_regclass($1) AS name", [log]);
    if (!existing?.name) await pool.query(createTables(prefix));
  } catch (error) {
    await pool.end();
    throw error;
  }

  let sweptAt = 0;
  return {
    async put(namespace, { key, json, expiresAt }) {
      const now = Date.now();
      if (now - sweptAt > SWEEP_EVERY_MS) {
        sweptAt = now;
        await rows(`DELETE FROM ${items} WHERE expires_at <= $1`, [now]);
      }
      await rows(
        `INSERT INTO ${items} AS prior (namespace, key, json, expires_at) VALUES ($2, $3, $4, $5)
         ON CONFLICT (namespace, key) DO UPDATE SET json = excluded.json, expires_at = excluded.expires_at,
           position = CASE WHEN prior.expires_at <= $1 THEN excluded.position ELSE prior.position END`,
        [now, namespace, key, json, expiresAt],
      );
    },
    async find(namespace, key) {
      const sql = `SELECT json FROM ${items} WHERE ${LIVE} AND namespace = $2 AND key = $3`;
      return (await rows<{ json: string }>(sql, [Date.now(), namespace, key]))[0]?.json;
    },
    async remove(namespace, key) {
      const sql = `DELETE FROM ${items} WHERE namespace = $2 AND key = $3 RETURNING ${LIVE} AS live`;
      return (await rows<{ live: boolean }>(sql, [Date.now(), namespace, key]))[0]?.live ?? false;
    },
    items: (namespace, keyPrefix) =>
      rows(
        `SELECT key, json FROM ${items} WHERE ${LIVE} AND namespace = $2 AND starts_with(key, $3) ORDER BY position`,
        [Date.now(), namespace, keyPrefix],
      ),
    async append(namespace, json, time) {
      await rows(`INSERT INTO ${log} (namespace, time, json) VALUES ($1, $2, $3)`, [namespace, time, json]);
    },
    async *log(namespace, { since, until }) {
      let before: { time: number; position: string } | undefined = { time: until + 1, position: "0" };
      while (before) {
        const page: { time: number; position: string; json: string }[] = await rows(
          `SELECT time, position, json FROM ${log} WHERE namespace = $1 AND time >= $2 AND (time, position) < ($3, $4)
           ORDER BY time DESC, position DESC LIMIT ${LOG_PAGE}`,
          [namespace, since, before.time, before.position],
        );
        for (const { json } of page) yield JSON.parse(json) as LogEntry;
        before = page[LOG_PAGE - 1];
      }
    },
    close: () => pool.end(),
  };
}
