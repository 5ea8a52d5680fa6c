import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { GatehouseError } from "@/lib/contracts/errors";
import type { Prisma } from "./generated/client";

/** Each connection of a replica holds this lock shared, for as long as it is open. */
const LOCK = "hashtext('gatehouse data key')";
/** Releases up to 0.2.0 take no lock, and are known by this connection. */
export const LISTENER_NAME = "gatehouse listener";
/** For the connections of a replica that has just stopped. */
const CLOSING_MS = 2000;

/** Keeps a process from using the database with a data key that has been replaced, even one that was cut off then. */
export class KeyFence {
  #retiredKeys: number | undefined;

  /** From now on, a connection is refused unless this many keys are retired. */
  expect(retiredKeys: number): void {
    this.#retiredKeys = retiredKeys;
  }

  /** Comes first on each connection. */
  async admit(client: pg.ClientBase): Promise<void> {
    await client.query(`SELECT pg_advisory_lock_shared(${LOCK})`);
    if (this.#retiredKeys === undefined) return;
    const { rows } = await client.query<{ count: number }>("SELECT count(*)::int FROM retired_keys");
    if (rows[0]?.count !== this.#retiredKeys)
      throw new GatehouseError("unavailable", "The data key has changed since this replica started: restart it");
  }
}

/** Throws while a replica or a command is connected. Otherwise keeps them out until the transaction ends. */
export async function shutOutReplicas(transaction: Prisma.TransactionClient): Promise<void> {
  for (const began = Date.now(); Date.now() - began < CLOSING_MS; await sleep(100)) {
    await transaction.$executeRaw`SELECT pg_stat_clear_snapshot()`;
    const [answer] = await transaction.$queryRawUnsafe<{ alone: boolean }[]>(`
      SELECT pg_try_advisory_xact_lock(${LOCK}) AND NOT EXISTS (
        SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = '${LISTENER_NAME}'
      ) AS alone`);
    if (answer?.alone) return;
  }
  throw new Error("Gatehouse is running on this database: stop every replica, then try again. Nothing was changed");
}
