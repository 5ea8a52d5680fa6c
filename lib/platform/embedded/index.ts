import type { ChildProcess } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { storedSecret } from "@/lib/platform/data-dir";
import { endWithUs } from "@/lib/platform/end-with-us";
import { freePort } from "@/lib/platform/free-port";
import { log } from "@/lib/platform/log";
import { repeat } from "@/lib/platform/repeat";
import { locateBinaries, type Binaries } from "./binaries";
import { createCluster, handOver, lastLine, readLockFile, spawnPostgres } from "./cluster";
import { identityOf, runsOnCluster } from "./processes";

export interface EmbeddedPostgres {
  readonly url: string;
  close(): Promise<void>;
}

const clusterOf = (dataDir: string) => path.join(dataDir, "postgres");
const ownerFileOf = (dataDir: string) => path.join(dataDir, "owner");
const passwordOf = (dataDir: string) => storedSecret(dataDir, "postgres-password");
const urlOf = (dataDir: string, port: number) =>
  `postgres://gatehouse:${passwordOf(dataDir)}@127.0.0.1:${port}/postgres`;

export function hasEmbeddedDatabase(dataDir: string): boolean {
  return fs.existsSync(clusterOf(dataDir));
}

/** The database of the Gatehouse that is running on this folder, if one is. */
export function runningEmbeddedUrl(dataDir: string): string | undefined {
  const lock = readLockFile(clusterOf(dataDir));
  return lock && livingOwner(dataDir) ? urlOf(dataDir, lock.port) : undefined;
}

function livingOwner(dataDir: string): number | undefined {
  const file = ownerFileOf(dataDir);
  const identity = fs.existsSync(file) ? fs.readFileSync(file, "utf8") : "";
  const pid = Number.parseInt(identity);
  return identityOf(pid) === identity ? pid : undefined;
}

/** Starts Postgres on `dataDir`, creating it if need be, and starts it again whenever it dies. */
export async function startEmbeddedPostgres(dataDir: string): Promise<EmbeddedPostgres> {
  const password = passwordOf(dataDir);
  const owner = livingOwner(dataDir);
  if (owner) throw new Error(`Another Gatehouse (process ${owner}) is using ${dataDir}: set GATEHOUSE_DATA_DIR`);
  fs.writeFileSync(ownerFileOf(dataDir), identityOf(process.pid) ?? "");

  const clusterDir = clusterOf(dataDir);
  const binaries = await locateBinaries(clusterDir);
  if (!hasEmbeddedDatabase(dataDir)) createCluster(binaries, clusterDir, password);
  handOver(binaries, clusterDir);

  const port = await freePort();
  let server = await launch(binaries, dataDir, port);
  const supervisor = repeat("restarting the embedded database", 200, async () => {
    if (!hasEnded(server)) return;
    log.warn("the embedded database stopped; starting it again");
    server = await launch(binaries, dataDir, port);
  });
  // SIGINT is Postgres's fast, clean shutdown.
  const interrupt = () => server.kill("SIGINT");
  process.once("exit", interrupt);

  return {
    url: urlOf(dataDir, port),
    async close() {
      await supervisor.stop();
      process.off("exit", interrupt);
      interrupt();
      while (!hasEnded(server)) await sleep(20);
      binaries.release();
      fs.rmSync(ownerFileOf(dataDir), { force: true });
    },
  };
}

const hasEnded = (child: ChildProcess) => child.exitCode !== null || child.signalCode !== null;

async function launch(binaries: Binaries, dataDir: string, port: number): Promise<ChildProcess> {
  const clusterDir = clusterOf(dataDir);
  const logFile = path.join(dataDir, "postgres.log");
  // The workers of a killed Postgres take a moment to notice, and it cannot start until they have gone.
  const giveUpAt = Date.now() + 15_000;
  for (;;) {
    await clearLeftovers(clusterDir);
    const server = spawnPostgres(binaries, clusterDir, port, logFile);
    endWithUs(server, "INT", "process");
    await new Promise((resolve, reject) => server.once("spawn", resolve).once("error", reject));
    while (!hasEnded(server)) {
      const lock = readLockFile(clusterDir);
      if (lock?.ready && lock.pid === server.pid) return server;
      await sleep(20);
    }
    const reason = lastLine(fs.readFileSync(logFile, "utf8"));
    if (!reason.includes("still in use") || Date.now() > giveUpAt) {
      throw new Error(`The embedded database did not start: ${reason}`);
    }
    await sleep(250);
  }
}

/** The Postgres of a killed Gatehouse may still be running, and a killed Postgres leaves its lock file. */
async function clearLeftovers(clusterDir: string): Promise<void> {
  const lock = readLockFile(clusterDir);
  if (!lock) return;
  try {
    if (runsOnCluster(lock.pid, clusterDir)) process.kill(lock.pid, "SIGINT");
  } catch (error) {
    if (identityOf(lock.pid)) throw error;
  }
  while (runsOnCluster(lock.pid, clusterDir)) await sleep(50);
  fs.rmSync(path.join(clusterDir, "postmaster.pid"), { force: true });
}
