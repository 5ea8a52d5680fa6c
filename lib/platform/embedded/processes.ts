// What /proc shows of processes that hold no lock. It is never a reason to signal one.
import { readFileSync } from "node:fs";

/** Tells a process from a later one with the same id. Undefined when none is to be seen. */
export function identityOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    const [state, startTime] = [fields[0], fields[19]];
    return state === "Z" ? undefined : `${pid} ${startTime}`;
  } catch {
    return undefined;
  }
}

/** How many processes use a Postgres's shared memory, which outlives them. Undefined when it is not to be seen. */
export function usersOfMemory({ key, id }: { key: number; id: number }): number | undefined {
  try {
    const segments = readFileSync("/proc/sysvipc/shm", "utf8").split("\n");
    const fields = segments
      .map((line) => line.trim().split(/\s+/).map(Number))
      .find((segment) => segment[0] === key && segment[1] === id);
    return fields?.[6];
  } catch {
    return undefined;
  }
}
