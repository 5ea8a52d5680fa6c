import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { freePort } from "@/lib/platform/free-port";
import { PACKAGE_ROOT } from "@/lib/platform/package-info";
import { ADMIN_KEY, adminClient, SECRET_KEY } from "./admin-client";

type Env = Record<string, string | undefined>;

const FLAGS_VARIABLE = "GATEHOUSE_TEST_NODE_FLAGS";

/**
 * A test's process lives for seconds, and would spend a third of its start on collecting garbage and on optimizing
 * WebAssembly. The benchmarks do not call this, and so run Node as it comes.
 */
export function tuneForShortLives(): void {
  process.env[FLAGS_VARIABLE] = "--min-semi-space-size=32 --max-semi-space-size=32 --wasm-tiering-budget=1000000000";
}

/** `under` is a command that runs it, such as `unshare` with its flags. */
export function spawnCli(args: string[], env: Env, cwd?: string, under: string[] = []) {
  const node = [process.execPath, ...(process.env[FLAGS_VARIABLE]?.split(" ") ?? [])];
  const [program = "", ...rest] = [...under, ...node, path.join(PACKAGE_ROOT, "dist/cli.js"), ...args];
  const child = spawn(program, rest, {
    cwd,
    env: { PATH: process.env.PATH, ...env } as unknown as NodeJS.ProcessEnv,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (chunk) => (output.stdout += chunk));
  child.stderr.on("data", (chunk) => (output.stderr += chunk));
  const exited = once(child, "close").then(([code]) => code as number | null);
  return { child, output, exited };
}

/** Runs the built `gatehouse` command to its end. */
export async function runCli(args: string[], env: Env = {}, cwd?: string, under?: string[]) {
  const { output, exited } = spawnCli(args, env, cwd, under);
  return { code: await exited, ...output };
}

/**
 * `gatehouse start` as a process of its own. Give it `DATABASE_URL` or `GATEHOUSE_DATA_DIR`.
 * Pages need the dashboard's build; tests that open none leave them out and start faster.
 */
export async function spawnGatehouse(env: Env, { dashboard = false } = {}) {
  const port = env.PORT ?? String(await freePort());
  const url = `http://127.0.0.1:${port}`;
  const allEnv = {
    PORT: port,
    GATEHOUSE_URL: url,
    GATEHOUSE_ADMIN_KEY: ADMIN_KEY,
    GATEHOUSE_SECRET_KEY: SECRET_KEY,
    ...env,
  };
  const { child, output, exited } = spawnCli(dashboard ? ["start"] : ["start", "--no-dashboard"], allEnv);
  await new Promise((resolve, reject) => {
    child.stdout.on("data", () => output.stdout.includes("is ready") && resolve(undefined));
    void exited.then(() => reject(new Error(`Gatehouse did not start:\n${output.stderr}`)));
  });
  const stop = (signal: NodeJS.Signals = "SIGTERM") => (child.kill(signal), exited);
  return { ...adminClient(url), env: allEnv, pid: child.pid as number, output, stop };
}
