// Installs and builds what is missing or stale. Plain JavaScript, because it runs before anything is installed.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";

export const ROOT = path.resolve(import.meta.dirname, "../..");

const DASHBOARD_SOURCES = ["app", "components", "public", "lib/contracts", "lib/server/bridge.ts"];
const DASHBOARD_SETTINGS = ["next.config.ts", "postcss.config.mjs", "instrumentation-client.ts"];

/** `stamp` is inside what the step makes, so deleting that makes the step run again. */
const STEPS = {
  dependencies: {
    doing: "Installing dependencies",
    inputs: [],
    stamp: "node_modules/.gatehouse-stamp",
    async run() {
      // No install script is needed, and Prisma's would download an engine from outside the registry.
      if (!isInstalled())
        await run("npm", ["ci", "--include=dev", "--ignore-scripts", "--loglevel=error", "--no-audit", "--no-fund"]);
    },
  },
  client: {
    doing: "Generating the database client",
    inputs: ["prisma/schema"],
    stamp: "lib/platform/generated/.stamp",
    // Generating needs no schema engine, but Prisma downloads one unless it is pointed at some executable.
    run: () =>
      runNode("prisma/build/index.js", ["generate"], {
        PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
        CHECKPOINT_DISABLE: "1",
      }),
  },
  server: { doing: "Building the server", inputs: ["lib"], stamp: "dist/.stamp", run: bundleServer },
  sdk: { doing: "Building the SDK", inputs: ["lib/sdk"], stamp: "dist/sdk/.stamp", run: bundleSdk },
  dashboard: {
    doing: "Building the dashboard",
    inputs: [...DASHBOARD_SOURCES, ...DASHBOARD_SETTINGS],
    stamp: ".next/.stamp",
    run: () =>
      runNode("next/dist/bin/next", ["build"], { NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" }).finally(
        removeEmptyCache,
      ),
  },
};

export const ALL_STEPS = Object.keys(STEPS);

/** @param {string[]} names */
export async function build(names) {
  const pending = () => names.filter((name) => readIfThere(STEPS[name].stamp) !== fingerprint(STEPS[name].inputs));
  if (pending().length === 0) return;
  const unlock = await lock();
  try {
    for (const name of names) {
      if (!pending().includes(name)) continue;
      const { doing, inputs, stamp, run: make } = STEPS[name];
      console.error(`${doing}…`);
      const built = fingerprint(inputs);
      fs.rmSync(path.join(ROOT, stamp), { force: true });
      await make();
      fs.writeFileSync(path.join(ROOT, stamp), built);
    }
  } finally {
    unlock();
  }
}

const SHARED_OPTIONS = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: "node",
  format: "esm",
  target: "node20",
  packages: "external",
};

async function bundleServer() {
  const esbuild = await import("esbuild");
  // A worker thread needs a file of its own: lib/x/name.worker.ts becomes dist/name.worker.js.
  const workers = filesIn("lib").filter((file) => file.endsWith(".worker.ts"));
  const entryPoints = {
    cli: "lib/cli/index.ts",
    ...Object.fromEntries(workers.map((file) => [path.basename(file, ".ts"), file])),
  };
  fs.rmSync(path.join(ROOT, "dist/chunks"), { recursive: true, force: true });
  await esbuild.build({
    ...SHARED_OPTIONS,
    entryPoints,
    outdir: "dist",
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
  });
}

async function bundleSdk() {
  const esbuild = await import("esbuild");
  fs.rmSync(path.join(ROOT, "dist/sdk"), { recursive: true, force: true });
  await esbuild.build({ ...SHARED_OPTIONS, entryPoints: ["lib/sdk/index.ts"], outdir: "dist/sdk" });
  await runNode("typescript-native/bin/tsc", ["-p", "lib/sdk/tsconfig.json"]);
}

/** In a container or on CI, Next's build and its development server make this for their telemetry's settings. */
export function removeEmptyCache() {
  try {
    fs.rmdirSync(path.join(ROOT, "cache"));
  } catch {
    // There is none, or it holds something.
  }
}

/** Whether someone has already installed what the lock file asks for. */
function isInstalled() {
  const { packages } = JSON.parse(readIfThere("package-lock.json") ?? "{}");
  return Object.entries(packages).every(
    ([folder, { version, optional }]) =>
      !folder || optional || JSON.parse(readIfThere(`${folder}/package.json`) ?? "{}").version === version,
  );
}

function readIfThere(file) {
  const full = path.join(ROOT, file);
  return fs.existsSync(full) ? fs.readFileSync(full, "utf8") : undefined;
}

function filesIn(input) {
  const stat = fs.statSync(path.join(ROOT, input), { throwIfNoEntry: false });
  if (!stat?.isDirectory()) return stat ? [input] : [];
  return fs
    .readdirSync(path.join(ROOT, input))
    .sort()
    .flatMap((name) => filesIn(`${input}/${name}`));
}

function fingerprint(inputs) {
  const hash = createHash("sha256");
  const files = ["package-lock.json", ...inputs]
    .flatMap(filesIn)
    .filter((file) => !/\.test\.ts$|^lib\/testing\//.test(file));
  for (const file of files) hash.update(`${file}\0`).update(fs.readFileSync(path.join(ROOT, file)));
  return hash.digest("hex");
}

/** Instances may start side by side from one clone, and only one may build. */
async function lock() {
  const file = path.join(ROOT, ".build-lock");
  for (;;) {
    try {
      fs.writeFileSync(file, String(process.pid), { flag: "wx" });
      return () => fs.rmSync(file, { force: true });
    } catch (error) {
      if (error.code !== "EEXIST") throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, 250));
    if (!isAlive(Number(readIfThere(".build-lock")))) fs.rmSync(file, { force: true });
  }
}

function isAlive(pid) {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return error.code === "EPERM";
  }
}

const runNode = (script, args, env) => run(process.execPath, [path.join(ROOT, "node_modules", script), ...args], env);

/** Quiet unless it fails. */
async function run(command, args, env) {
  const shell = command === "npm" && process.platform === "win32";
  const child = spawn(command, args, {
    cwd: ROOT,
    shell,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const stop = () => child.kill();
  process.once("SIGTERM", stop);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const [code] = await once(child, "close");
  process.off("SIGTERM", stop);
  if (code !== 0) throw new Error(`${output}\n${path.basename(command)} ${args.join(" ")} failed`);
}
