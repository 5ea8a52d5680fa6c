import pg from "pg";

export const POOLER_WARNING =
  "DATABASE_URL leads to a connection pooler in transaction mode, which does not keep a session. " +
  "LISTEN hears nothing, so changes and approvals reach other replicas late, and messages between replicas are lost. " +
  "Prepared statements may fail, and calls with them. Times may be read in the wrong zone. " +
  "The lock that keeps a rotation of the data key apart from running replicas does not hold. " +
  "Use the pooler's session mode, or connect to Postgres directly.";

const TIMEOUT_MS = 2000;

/** Whether a connection's statements may run in different sessions of Postgres. False when it cannot be told. */
export async function sharesSessions(config: pg.ClientConfig): Promise<boolean> {
  const clients: pg.Client[] = [];
  const connect = async () => {
    const client = new pg.Client({ ...config, query_timeout: TIMEOUT_MS }).on("error", () => undefined);
    clients.push(client);
    await client.connect();
    return client;
  };
  try {
    const first = await connect();
    const before = await backendOf(first);
    // An open transaction holds a session: either the one that the first client had, or it drives that one to another.
    const second = await connect();
    await second.query("BEGIN");
    const isShared = (await backendOf(second)) === before || (await backendOf(first)) !== before;
    await second.query("ROLLBACK");
    return isShared;
  } catch (error) {
    return error instanceof pg.DatabaseError && /statement pooling/.test(error.message);
  } finally {
    await Promise.all(clients.map((client) => client.end()));
  }
}

/** Postgres tells a client its process's id when it connects. A pooler, of any mode, makes one up. */
export async function isPooled(pool: pg.Pool): Promise<boolean> {
  const client = await pool.connect();
  try {
    return (await backendOf(client)) !== (client as { processID?: number }).processID;
  } finally {
    client.release();
  }
}

async function backendOf(client: pg.ClientBase): Promise<number | undefined> {
  return (await client.query<{ pid: number }>("SELECT pg_backend_pid() AS pid")).rows[0]?.pid;
}
