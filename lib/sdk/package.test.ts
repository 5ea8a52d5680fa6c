import { execFile } from "node:child_process";
import { mkdir, mkdtemp, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { build as buildSteps } from "@/lib/cli/build.js";

const root = join(import.meta.dirname, "../..");

async function tsc(cwd, ...args) {
  const run = promisify(execFile)(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), ...args], { cwd });
  return (await run.catch((failure) => failure)).stdout;
}

test("importing the SDK loads nothing of the app, and pg only on demand", async () => {
  const options = { bundle: true, packages: "external", platform: "node", format: "esm", write: false, metafile: true };
  const { metafile } = await build({ ...options, absWorkingDir: root, entryPoints: ["lib/sdk/index.ts"] });
  expect(Object.keys(metafile.inputs).filter((file) => !file.startsWith("lib/sdk/"))).toEqual([]);

  const imports = Object.values(metafile.outputs)[0].imports.filter(({ path }) => !path.startsWith("node:"));
  expect([...new Set(imports.map(({ kind, path }) => `${kind} ${path}`))].sort()).toEqual([
    "dynamic-import pg",
    "import-statement @modelcontextprotocol/server",
    "import-statement @modelcontextprotocol/server/stdio",
    "import-statement lru-cache",
    "import-statement zod",
  ]);
});

const CONSUMER = `
  import { defineServer, defineTool, Middleware, type CallNext, type MiddlewareContext } from "gatehouse/sdk";
  declare module "gatehouse/sdk" {
    interface ServerState { unit: string }
  }
  class Pass extends Middleware {
    override async onCallTool(context: MiddlewareContext, next: CallNext) { return next(context); }
  }
  export const tool = defineTool("t", { params: { n: "number" }, handler: ({ n }, { state }) => n.toFixed() + state.unit.trim() });
  // @ts-expect-error -- would pass if the declarations did not resolve and all were \`any\`
  defineTool("t", { params: { n: "number" }, handler: ({ n }) => n.trim() });
  defineServer({ name: "s", tools: [tool], middleware: [new Pass(), { name: "m", before: async (call) => { call.meta.n = 1; } }] });
`;

test("the declarations type a consumer's handlers", { timeout: 120_000 }, async () => {
  const project = await mkdtemp(join(tmpdir(), "sdk-consumer-"));
  onTestFinished(() => rm(project, { recursive: true }));
  await buildSteps(["sdk"]);
  // What `npm install PATH` does.
  await mkdir(join(project, "node_modules"));
  await symlink(root, join(project, "node_modules/gatehouse"));

  await writeFile(join(project, "main.mts"), CONSUMER);
  // The strictest resolution: what it finds, a bundler's finds too.
  expect(await tsc(project, "main.mts", "--module", "nodenext", "--strict", "--skipLibCheck", "--noEmit")).toBe("");
});
