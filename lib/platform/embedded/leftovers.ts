import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { clusterOf, pidFileOf, readPidFile } from "./cluster";
import { tryLock, type Lock } from "./locks";
import { markedBy, olderOwnerIdentity } from "./owner";
import { identityOf, usersOfMemory } from "./processes";
import { askToStop, reachPostgres } from "./reach";

/** A Postgres that stops writes out its memory first. */
const STOPPING_MS = 30_000;
/** After `kill -9` of an older release, its Postgres is told to stop within this. */
const NOTICING_MS = 2000;

/**
 * For the holder of `gatehouse.lock`. Waits until no Postgres is on the folder, and only then removes a stale
 * `postmaster.pid`. Gives the lock for the next Postgres.
 */
export async function clearLeftovers(dataDir: string): Promise<Lock> {
  const began = Date.now();
  for (;;) {
    const lock = await tryLock(dataDir, "postgres.lock");
    try {
      const obstacle = await findObstacle(dataDir, lock !== undefined);
      if (lock && !obstacle) {
        fs.rmSync(pidFileOf(clusterOf(dataDir)), { force: true });
        return lock;
      }
      if (obstacle && Date.now() - began > obstacle.patienceMs) throw new Error(obstacle.message);
    } catch (error) {
      lock?.release();
      throw error;
    }
    lock?.release();
    await sleep(100);
  }
}

async function findObstacle(dataDir: string, isLockFree: boolean) {
  const mark = markedBy(dataDir);
  const reached = await reachPostgres(dataDir);
  const identity = olderOwnerIdentity(dataDir);
  if (mark === "older release" && (reached || identityOf(Number.parseInt(identity)) === identity)) {
    return { patienceMs: NOTICING_MS, message: `An older release of Gatehouse is using ${dataDir}: stop it first` };
  }

  // Its Gatehouse was killed, or it would hold the lock that the caller has.
  if (reached) await askToStop(dataDir, reached);
  const stillRuns = {
    patienceMs: STOPPING_MS,
    message: `A Postgres is still running on ${dataDir}, and cannot be stopped from here: stop it where it was started`,
  };
  if (reached || !isLockFree) return stillRuns;

  // The free lock has settled it, unless the last Postgres was started without one.
  const named = readPidFile(clusterOf(dataDir));
  if (!named || mark === "locking release") return undefined;
  const users = usersOfMemory(named.memory);
  if (users) return stillRuns;
  const mayBeHidden = process.platform === "linux" && users === undefined;
  if (mark !== "older release" || !mayBeHidden) return undefined;
  return {
    patienceMs: NOTICING_MS,
    message:
      `An older release of Gatehouse did not stop cleanly on ${dataDir}, or still runs in another container. ` +
      `Stop it. If none is running, delete ${pidFileOf(clusterOf(dataDir))}`,
  };
}
