import { execFile } from "node:child_process";
import { mkdtemp, readdir, readFile, rm } from "node:fs/promises";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";

const SUITE = createRequire(import.meta.url).resolve("@modelcontextprotocol/conformance/dist/index.js");
const PRELOAD = path.join(import.meta.dirname, "preload.mjs");

export interface Check {
  scenario: string;
  id: string;
  status: string;
  errorMessage?: string;
}

/** Runs every server scenario that the suite lists for a revision. */
export async function runConformance(url: string, revision: string, key = ""): Promise<Check[]> {
  const output = await mkdtemp(path.join(os.tmpdir(), "gatehouse-conformance-"));
  try {
    const args = [
      "--import",
      PRELOAD,
      SUITE,
      "server",
      "--url",
      url,
      "--requirements",
      revision,
      "--output-dir",
      output,
    ];
    // Its exit code only says that some check failed.
    await new Promise((resolve) =>
      execFile(process.execPath, args, { env: { CONFORMANCE_KEY: key }, maxBuffer: Infinity }, resolve),
    );
    const folders = await readdir(output);
    const scenarios = folders.map(async (folder) => {
      const checks: Check[] = JSON.parse(await readFile(path.join(output, folder, "checks.json"), "utf8"));
      const scenario = folder.replace(/^server-|-\d{4}-\d\d-\d\dT.*$/g, "");
      return checks.map(({ id, status, errorMessage }) => ({ scenario, id, status, errorMessage }));
    });
    return (await Promise.all(scenarios)).flat();
  } finally {
    await rm(output, { recursive: true });
  }
}
