import { spawn, type ChildProcess } from "node:child_process";

/**
 * Signals `child`, or its whole group, if this process ends first, even by `kill -9`. A shell waits on a pipe that the
 * system closes with us. Where there is no shell, nothing happens.
 */
export function endWithUs(child: ChildProcess, signal: "INT" | "KILL", target: "process" | "group"): void {
  if (child.pid === undefined) return;
  const pid = target === "group" ? -child.pid : child.pid;
  const watcher = spawn("/bin/sh", ["-c", `read _; kill -s ${signal} -- ${pid}`], {
    env: {} as NodeJS.ProcessEnv,
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  watcher.on("error", () => undefined).unref();
  child.once("exit", () => watcher.kill("SIGKILL"));
}
