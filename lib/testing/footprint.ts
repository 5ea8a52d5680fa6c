import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { vi } from "vitest";

/** The environment that lets `memoryOf` look into a process. */
export const MEMORY_PROBE = { NODE_OPTIONS: `--import=${new URL("memory-probe.mjs", import.meta.url)}` };

/** What is reachable. Unlike resident memory, it does not depend on when the collector last ran. */
export async function memoryOf({ pid, output }: { pid: number; output: { stdout: string } }) {
  const from = output.stdout.length;
  process.kill(pid, "SIGUSR2");
  const [, held] = await vi.waitUntil(() => /^held (.+)\n/m.exec(output.stdout.slice(from)), 30_000);
  return JSON.parse(held) as { objects: number; bytes: number };
}

/** Leaves out the entries that vanish while they are read. */
function readEach(folder: string, read: (name: string) => string): string[] {
  return readdirSync(folder).flatMap((name) => {
    try {
      return read(name);
    } catch {
      return [];
    }
  });
}

/** Linux only. Zombies count. */
export function childrenOf(pid: number): number[] {
  return readEach("/proc", (name) => readFileSync(`/proc/${name}/stat`, "utf8"))
    .filter((stat) => Number(stat.slice(stat.lastIndexOf(")")).split(" ")[2]) === pid)
    .map((stat) => parseInt(stat));
}

/** Linux only. Connections to the database are left out, because its pools grow and shrink within their limits. */
export function descriptorsOf(pid: number, databaseUrl: string): string[] {
  const open = readEach(`/proc/${pid}/fd`, (name) => readlinkSync(`/proc/${pid}/fd/${name}`));
  const port = Number(new URL(databaseUrl).port);
  const pooled = readFileSync(`/proc/${pid}/net/tcp`, "utf8")
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , remote = ""]) => parseInt(remote.split(":")[1], 16) === port)
    .map((columns) => `socket:[${columns[9]}]`);
  return open.filter((target) => !pooled.includes(target));
}
