import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { messageOf } from "@/lib/contracts/errors";
import { resolvePostgresUrl, type PostgresAddress } from "@/lib/sdk/storage/postgres-tls";
import { PrismaClient, type Prisma } from "./generated/client";
import { HeldConnection } from "./held-connection";
import { KeyFence } from "./key-fence";
import { log } from "./log";
import { isPooled, POOLER_WARNING, sharesSessions } from "./pooler";

export type Transaction = Prisma.TransactionClient;

export interface Database {
  readonly url: string;
  /** For a connection of one's own. `pg` would read the TLS settings of `url` wrongly. */
  readonly address: PostgresAddress;
  /** What is amiss with the way to the database, if anything. */
  readonly warning: string | undefined;
  readonly prisma: PrismaClient;
  /** The connections behind `prisma`, for SQL that it cannot express. */
  readonly pool: pg.Pool;
  /** Connections that no report uses, so that none can hold up a call or a change of policy. Its queries time out. */
  readonly busyPool: pg.Pool;
  readonly busyPrisma: PrismaClient;
  /** For the group commit of call records alone. */
  readonly auditConnection: HeldConnection;
  /** Admits every connection. */
  readonly fence: KeyFence;
  isReachable(): Promise<boolean>;
  close(): Promise<void>;
}

const OLDEST_POSTGRES = 15;
const BUSY_TIMEOUT_MS = 10_000;

const connectionTo = (address: PostgresAddress): pg.ClientConfig => ({
  ...address,
  connectionTimeoutMillis: 5000,
  keepAlive: true,
  // The system would wait two hours before it asked whether a silent peer is still there.
  keepAliveInitialDelayMillis: 10_000,
  application_name: "gatehouse",
});

function openPool(address: PostgresAddress, admit: KeyFence["admit"], options: pg.PoolConfig): pg.Pool {
  // A session that began read-only stays so after its database is writable again, so it is used only once.
  const readOnly = new WeakSet<pg.ClientBase>();
  const pool = new pg.Pool({
    ...connectionTo(address),
    async onConnect(client) {
      // Prisma's adapter reads and writes times as if the session were in UTC. A URL's own `options` would replace ours.
      await client.query("SET timezone = 'UTC'; SET jit = off");
      await admit(client);
      if ((await client.query("SELECT WHERE current_setting('transaction_read_only')::bool")).rowCount)
        readOnly.add(client);
    },
    ...options,
  });
  pool.on("error", (error) => log.debug({ err: error }, "an idle database connection was lost"));
  pool.on("release", (_error, client) => readOnly.has(client) && void client.end());
  pool.on("connect", (client) => {
    // A connection lost between two queries of a transaction fails the next query; unheard, it would end the process.
    client.on("error", () => undefined);
  });
  return pool;
}

function prismaOn(pool: pg.Pool): PrismaClient {
  return new PrismaClient({ adapter: new PrismaPg(pool), transactionOptions: { maxWait: 10_000, timeout: 60_000 } });
}

/** Only the command that replaces the data key is not `fenced`. */
export async function openDatabase(url: string, { fenced = true } = {}): Promise<Database> {
  const unusable = (error: unknown) => {
    const place = URL.canParse(url) ? ` at ${new URL(url).host}` : "";
    return new Error(`Cannot use the database${place}: ${messageOf(error)}`, { cause: error });
  };
  const address = await resolvePostgresUrl(url, pg.Client).catch((error) => Promise.reject(unusable(error)));
  const fence = new KeyFence();
  const admit: KeyFence["admit"] = async (client) => (fenced ? fence.admit(client) : undefined);
  const pool = openPool(address, admit, { max: 12 });
  const busyPool = openPool(address, admit, { max: 6, query_timeout: BUSY_TIMEOUT_MS });
  const auditConnection = new HeldConnection(connectionTo(address), BUSY_TIMEOUT_MS, admit);
  const [prisma, busyPrisma] = [prismaOn(pool), prismaOn(busyPool)];
  const close = async () => {
    auditConnection.close();
    await Promise.all([prisma.$disconnect(), busyPrisma.$disconnect()]);
    await Promise.all([pool.end(), busyPool.end()]);
  };

  let warning: string | undefined;
  try {
    const { rows } = await pool.query<{ major: number; encoding: string }>(
      "SELECT current_setting('server_version_num')::int / 10000 AS major, current_setting('server_encoding') AS encoding",
    );
    const { major = 0, encoding } = rows[0] ?? {};
    if (major < OLDEST_POSTGRES) throw new Error(`it is Postgres ${major}, and ${OLDEST_POSTGRES} or newer is needed`);
    if (encoding !== "UTF8") throw new Error(`its encoding is ${encoding}, and UTF8 is needed`);
    if ((await isPooled(pool)) && (await sharesSessions(connectionTo(address)))) log.warn((warning = POOLER_WARNING));
  } catch (error) {
    await close();
    throw unusable(error);
  }

  const probe = { text: "SELECT 1", query_timeout: 2000 };
  const isReachable = () => busyPool.query(probe).then(Boolean, () => false);
  return { url, address, warning, prisma, pool, busyPool, busyPrisma, auditConnection, fence, isReachable, close };
}

/** Postgres text holds neither NUL nor half a surrogate pair. Not needed for serialized JSON, which escapes both. */
export function storableText(text: string): string {
  return text.toWellFormed().replaceAll("\0", "\uFFFD");
}
