import { spawn, type ChildProcess, type ChildProcessWithoutNullStreams } from "node:child_process";
import path from "node:path";
import crossSpawn from "cross-spawn";
import { PROXY_VARIABLES } from "@/lib/platform/proxies";

/** What any program needs in order to run. Our own settings, and whatever else is in our environment, stay here. */
const INHERITED = [
  ...["PATH", "HOME", "USER", "LOGNAME", "SHELL", "TERM", "LANG", "TZ", "TMPDIR"],
  ...["SYSTEMROOT", "SYSTEMDRIVE", "APPDATA", "LOCALAPPDATA", "USERPROFILE", "TEMP", "TMP"],
  ...["PATHEXT", "COMSPEC", "PROGRAMFILES", "PROCESSOR_ARCHITECTURE", "NODE_EXTRA_CA_CERTS"],
  ...PROXY_VARIABLES,
];
const IS_WINDOWS = process.platform === "win32";

/** What a command gets besides `own`. A proxy variable of its own, in either case, stands for both. */
export function inheritedBeside(own: object): Record<string, string> {
  const fold = (name: string) => (IS_WINDOWS || PROXY_VARIABLES.includes(name) ? name.toUpperCase() : name);
  const taken = new Set(Object.keys(own).map(fold));
  return Object.fromEntries(
    INHERITED.flatMap((name) => {
      const value = process.env[name];
      return value === undefined || taken.has(fold(name)) ? [] : [[name, value]];
    }),
  );
}

/**
 * Starts a command so that `signalTree` reaches all that it starts. On Windows, `npx` and its like are batch files,
 * which only cmd.exe runs: `cross-spawn` quotes their arguments for it, and throws on one that cannot be quoted.
 */
export function spawnCommand(
  command: string,
  args: readonly string[],
  { env, cwd }: { env: Readonly<Record<string, string>>; cwd?: string },
): ChildProcessWithoutNullStreams {
  return crossSpawn(command, args, {
    env: { ...inheritedBeside(env), ...env } as NodeJS.ProcessEnv,
    cwd,
    // Windows has no groups, and would open a console.
    detached: !IS_WINDOWS,
    windowsHide: true,
  }) as ChildProcessWithoutNullStreams;
}

export function signalTree(child: ChildProcess, signal: NodeJS.Signals): void {
  if (child.pid === undefined) return;
  if (IS_WINDOWS) return signal === "SIGKILL" ? killWindowsTree(child) : undefined;
  try {
    process.kill(-child.pid, signal);
  } catch {
    // The group is empty.
    child.kill(signal);
  }
}

/** Any signal there ends cmd.exe at once and leaves its server behind, so the end of its input is the only warning. */
function killWindowsTree(child: ChildProcess): void {
  // The id of a process that has ended may be another's by now.
  if (child.exitCode !== null || child.signalCode !== null) return;
  const taskkill = path.join(process.env.SYSTEMROOT ?? "C:\\Windows", "System32", "taskkill.exe");
  spawn(taskkill, ["/T", "/F", "/PID", String(child.pid)], { stdio: "ignore", windowsHide: true, detached: true })
    .on("error", () => child.kill())
    .unref();
}
