import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isLoopbackHost } from "@/lib/platform/addresses";
import { Cleanup } from "@/lib/platform/cleanup";
import { endWithUs } from "@/lib/platform/end-with-us";
import { freePort } from "@/lib/platform/free-port";
import { log } from "@/lib/platform/log";
import { repeat } from "@/lib/platform/repeat";
import type { ProcessSettings } from "@/lib/platform/settings";
import { locateBinaries, type Binaries } from "./binaries";
import { clusterOf, createCluster, handOver, interruptPostgres, lastLine, readPidFile, spawnPostgres } from "./cluster";
import { clearLeftovers } from "./leftovers";
import { tryLock, type Lock } from "./locks";
import { describeOwner, markedBy, markOwned, readOwner, unmark } from "./owner";
import { passwordOf, reachPostgres, urlOf } from "./reach";

export interface EmbeddedPostgres {
  readonly url: string;
  close(): Promise<void>;
}

/** For a command to end, or a database to come up. */
const WAIT_MS = 30_000;
/** For a process that was killed a moment ago to let go. */
const GRACE_MS = 2000;

export function hasEmbeddedDatabase(dataDir: string): boolean {
  return fs.existsSync(clusterOf(dataDir));
}

/** What to tell an admin whose `DATABASE_URL` hides the database in the data folder. */
export function unusedDatabaseWarning({ databaseUrl, dataDir }: ProcessSettings): string | undefined {
  if (!databaseUrl || !hasEmbeddedDatabase(dataDir)) return undefined;
  const url = URL.parse(databaseUrl);
  if (url && isLoopbackHost(url.hostname) && Number(url.port) === readPidFile(clusterOf(dataDir))?.port)
    return undefined;
  return (
    `DATABASE_URL is set, so the embedded database in ${dataDir} is not used: its hooks, keys and audit do not apply. ` +
    `To use it, unset DATABASE_URL. If you have left it on purpose, move ${clusterOf(dataDir)} away to end this warning.`
  );
}

/** The database that is running on this folder, if it can be reached from here. */
export async function runningEmbeddedUrl(dataDir: string): Promise<string | undefined> {
  const reached = await reachPostgres(dataDir);
  return reached && urlOf(dataDir, reached.port);
}

/**
 * Starts Postgres on `dataDir`, creating it if need be, and starts it again whenever it dies. A command, which is not
 * `serving`, gets the database of a Gatehouse that already serves from the folder.
 */
export async function startEmbeddedPostgres(dataDir: string, { serving = true } = {}): Promise<EmbeddedPostgres> {
  fs.mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const began = Date.now();
  for (let upSince: number | undefined, hasTold = false; ; await sleep(100)) {
    const lock = await tryLock(dataDir, "gatehouse.lock");
    const owner = readOwner(dataDir);
    // A command's database is not shared, because it stops when that command ends.
    const mayShare = !serving && (lock ? markedBy(dataDir) === "older release" : owner?.serving === true);
    const url = mayShare ? await runningEmbeddedUrl(dataDir) : undefined;
    if (url) {
      lock?.release();
      return { url, close: async () => undefined };
    }
    if (lock) return runPostgres(dataDir, lock, serving);

    const isUp = owner?.serving && (serving || readPidFile(clusterOf(dataDir))?.ready);
    upSince = isUp ? (upSince ?? Date.now()) : undefined;
    const inUse = `${describeOwner(owner)} is using ${dataDir}`;
    if (upSince && Date.now() - upSince > GRACE_MS) {
      throw new Error(
        serving
          ? `${inUse}: set GATEHOUSE_DATA_DIR`
          : `${inUse}, and its database cannot be reached from here: run this command in its container, or set GATEHOUSE_URL and GATEHOUSE_ADMIN_KEY`,
      );
    }
    if (Date.now() - began > WAIT_MS) throw new Error(`${inUse}: try again when it has finished`);
    if (owner?.serving === false && !hasTold) {
      log.info(`${inUse}; waiting for it to finish`);
      hasTold = true;
    }
  }
}

function runPostgres(dataDir: string, ownership: Lock, serving: boolean): Promise<EmbeddedPostgres> {
  const cleanup = new Cleanup();
  cleanup.defer(ownership.release);
  return cleanup.guard(async () => {
    // The note of one that was killed would speak for this process while it waits.
    if (markedBy(dataDir) === "locking release") markOwned(dataDir, serving);
    (await clearLeftovers(dataDir)).release();
    markOwned(dataDir, serving);
    const clusterDir = clusterOf(dataDir);
    // The mark stays with a pid file, since it says that a free lock proves that file stale.
    cleanup.defer(() => readPidFile(clusterDir) ?? unmark(dataDir));

    const binaries = await locateBinaries(clusterDir);
    cleanup.defer(binaries.release);
    if (!hasEmbeddedDatabase(dataDir))
      await underLock(dataDir, (lock) => createCluster(binaries, clusterDir, passwordOf(dataDir), lock));
    handOver(binaries, clusterDir);

    const port = await freePort();
    let server = await launch(binaries, dataDir, port);
    const supervisor = repeat("restarting the embedded database", 200, async () => {
      if (!hasEnded(server)) return;
      log.warn("the embedded database stopped; starting it again");
      server = await launch(binaries, dataDir, port);
    });
    const interrupt = () => interruptPostgres(binaries, server);
    process.once("exit", interrupt);
    cleanup.defer(async () => {
      await supervisor.stop();
      process.off("exit", interrupt);
      interrupt();
      while (!hasEnded(server)) await sleep(20);
    });
    return { url: urlOf(dataDir, port), close: () => cleanup.run() };
  });
}

/** Runs `spawn` once no Postgres is on the folder. From then on, only what it has spawned holds the lock. */
async function underLock<Result>(dataDir: string, spawn: (lock: Lock) => Result | Promise<Result>): Promise<Result> {
  const lock = await clearLeftovers(dataDir);
  try {
    return await spawn(lock);
  } finally {
    lock.release();
  }
}

const hasEnded = (child: ChildProcess) => child.exitCode !== null || child.signalCode !== null;

async function launch(binaries: Binaries, dataDir: string, port: number): Promise<ChildProcess> {
  const clusterDir = clusterOf(dataDir);
  const logFile = path.join(dataDir, "postgres.log");
  const server = await underLock(dataDir, async (lock) => {
    const child = spawnPostgres(binaries, clusterDir, port, logFile, lock);
    endWithUs(child, "INT", "process");
    await once(child, "spawn");
    return child;
  });
  while (!hasEnded(server)) {
    const named = readPidFile(clusterDir);
    if (named?.ready && named.pid === server.pid) return server;
    await sleep(20);
  }
  throw new Error(`The embedded database did not start: ${lastLine(fs.readFileSync(logFile, "utf8"))}`);
}
