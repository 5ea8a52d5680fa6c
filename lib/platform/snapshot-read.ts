import type pg from "pg";

/** Yields what `read` finds in one unchanging view of the database, which writes going on cannot disturb. Nothing is committed. */
export async function* inSnapshot<Item>(
  pool: pg.Pool,
  read: (client: pg.PoolClient) => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  const client = await pool.connect();
  try {
    await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ");
    yield* read(client);
  } finally {
    await client.query("ROLLBACK").then(() => client.release(), client.release);
  }
}
