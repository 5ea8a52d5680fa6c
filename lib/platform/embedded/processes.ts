import { existsSync, readFileSync, readlinkSync, realpathSync } from "node:fs";

const HAS_PROC = existsSync("/proc/self/stat");

/**
 * Tells a process from a later one with the same id, as after a container's restart.
 * Undefined when no such process runs.
 */
export function identityOf(pid: number): string | undefined {
  if (!Number.isInteger(pid) || pid <= 0) return undefined;
  try {
    if (!HAS_PROC) return process.kill(pid, 0) && String(pid);
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    const [state, startTime] = [fields[0], fields[19]];
    return state === "Z" ? undefined : `${pid} ${startTime}`;
  } catch {
    return undefined;
  }
}

/** Whether `pid` is a Postgres on this cluster. Postgres works from its cluster's folder. */
export function runsOnCluster(pid: number, clusterDir: string): boolean {
  if (!identityOf(pid)) return false;
  if (!HAS_PROC) return true;
  try {
    return readlinkSync(`/proc/${pid}/cwd`) === realpathSync(clusterDir);
  } catch {
    // A container's root may not look into another user's process.
    return commandOf(pid) === "postgres";
  }
}

function commandOf(pid: number): string | undefined {
  try {
    return readFileSync(`/proc/${pid}/comm`, "utf8").trim();
  } catch {
    return undefined;
  }
}
