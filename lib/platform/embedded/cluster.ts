import { spawn, spawnSync, type ChildProcess, type SpawnOptions } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import type { Binaries } from "./binaries";
import { leaveToFolderOwner, type Lock } from "./locks";

const SERVER_OPTIONS = {
  listen_addresses: "127.0.0.1",
  unix_socket_directories: "",
  max_connections: "200",
  max_wal_size: "4GB",
  log_checkpoints: "off",
  // Statements and their details hold payloads.
  log_min_error_statement: "panic",
  log_error_verbosity: "terse",
};

export const clusterOf = (dataDir: string) => path.join(dataDir, "postgres");
export const pidFileOf = (clusterDir: string) => path.join(clusterDir, "postmaster.pid");

/** Where and as whom a Postgres program runs, and the path by which it finds the cluster. */
function placeFor(binaries: Binaries, dir: string): { options: SpawnOptions; pgdata: string } {
  const hasProc = fs.existsSync("/proc/self/cwd");
  // The child enters the folder before it drops root, so the folders above may stay closed to it.
  const pgdata = binaries.account && hasProc ? "/proc/self/cwd" : dir;
  // Linux finds the libraries that come with the programs through /proc.
  const LD_LIBRARY_PATH = hasProc ? undefined : path.resolve(binaries.pathOf("postgres"), "../../lib");
  const env = { PATH: process.env.PATH, LD_LIBRARY_PATH, SystemRoot: process.env.SystemRoot, LC_ALL: "C", TZ: "UTC" };
  return { pgdata, options: { ...binaries.account, cwd: dir, env: env as unknown as NodeJS.ProcessEnv } };
}

/** Built aside and renamed, so that an interrupted first start leaves nothing half made. */
export function createCluster(binaries: Binaries, clusterDir: string, password: string, lock: Lock): void {
  const building = `${clusterDir}.new`;
  fs.rmSync(building, { recursive: true, force: true });
  fs.mkdirSync(building, { mode: 0o700 });
  handOver(binaries, building);
  const { options, pgdata } = placeFor(binaries, building);
  const run = (program: "initdb" | "postgres", args: string[], input?: string) => {
    const result = spawnSync(binaries.pathOf(program), args, {
      ...options,
      input,
      stdio: ["pipe", "pipe", "pipe", lock.fd],
    });
    if (result.status !== 0) {
      throw new Error(
        `Cannot create the embedded database: ${result.error?.message ?? lastLine(String(result.stderr))}`,
      );
    }
  };
  run("initdb", ["-D", pgdata, "-U", "gatehouse", "-E", "UTF8", "--locale=C", "--auth=trust"]);
  run(
    "postgres",
    ["--single", "-D", pgdata, "-c", "exit_on_error=on", "postgres"],
    `ALTER ROLE gatehouse PASSWORD '${password}'\n`,
  );
  fs.writeFileSync(path.join(building, "pg_hba.conf"), "host all all 127.0.0.1/32 scram-sha-256\n");
  fs.renameSync(building, clusterDir);
}

/** Gives the cluster to the account that Postgres runs as, also after root has restored it from a copy. */
export function handOver({ account }: Binaries, dir: string): void {
  fs.chmodSync(dir, 0o700);
  if (!account || fs.statSync(dir).uid === account.uid) return;
  const entries = fs.readdirSync(dir, { recursive: true, encoding: "utf8" });
  for (const entry of [...entries, "."]) fs.lchownSync(path.join(dir, entry), account.uid, account.gid);
}

export function spawnPostgres(
  binaries: Binaries,
  clusterDir: string,
  port: number,
  logFile: string,
  lock: Lock,
): ChildProcess {
  const { options, pgdata } = placeFor(binaries, clusterDir);
  const flags = Object.entries(SERVER_OPTIONS).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  const output = fs.openSync(logFile, "w", 0o600);
  try {
    leaveToFolderOwner(logFile);
    // Detached, so that Ctrl-C reaches Gatehouse alone, which drains before it stops the database.
    return spawn(binaries.pathOf("postgres"), ["-D", pgdata, "-p", String(port), ...flags], {
      ...options,
      detached: true,
      windowsHide: true,
      stdio: ["ignore", output, output, lock.fd],
    });
  } finally {
    fs.closeSync(output);
  }
}

/** SIGINT is Postgres's fast, clean shutdown. On Windows, Node would kill it instead, and `pg_ctl` knows how to ask. */
export function interruptPostgres(binaries: Binaries, server: ChildProcess): void {
  const isRunning = server.exitCode === null && server.signalCode === null;
  const ask = () => spawnSync(binaries.pathOf("pg_ctl"), ["kill", "INT", String(server.pid)], { windowsHide: true });
  if (process.platform !== "win32" || !isRunning || ask().status !== 0) server.kill("SIGINT");
}

/** What `postmaster.pid` says of the Postgres that last ran on the cluster, which may be long gone. */
export function readPidFile(clusterDir: string) {
  try {
    const lines = fs.readFileSync(pidFileOf(clusterDir), "utf8").split("\n");
    const [key = "0", id] = lines[6]?.trim().split(/\s+/) ?? [];
    return {
      pid: Number(lines[0]),
      port: Number(lines[3]),
      // The key is a signed 32-bit number that is written as an unsigned long.
      memory: { key: /^\d+$/.test(key) ? Number(BigInt.asIntN(32, BigInt(key))) : NaN, id: Number(id) },
      ready: lines[7]?.trim() === "ready",
    };
  } catch {
    return undefined;
  }
}

export function lastLine(output: string): string {
  const lines = output.trim().split("\n");
  return lines.findLast((line) => /FATAL|PANIC|error/.test(line)) ?? lines.at(-1) ?? "";
}
