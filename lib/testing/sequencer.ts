import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const HELPERS = import.meta.dirname;

/** Whether the file, or a helper that it imports, can start a process. */
function startsProcesses(file: string, seen = new Set<string>()): boolean {
  if (seen.has(file) || !existsSync(file)) return false;
  seen.add(file);
  return [...readFileSync(file, "utf8").matchAll(/ from "(.+)";$/gm)].some(([, name = ""]) => {
    if (name === "node:child_process") return true;
    const base = path.resolve(path.dirname(file), name.replace("@/lib/testing", HELPERS));
    return base.startsWith(HELPERS) && startsProcesses(`${base}.ts`, seen);
  });
}

/** Files that start processes take longest. They go first, so that no worker is left alone with one at the end. */
export class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const sorted = await super.sort(files);
    const slow = sorted.filter(({ moduleId }) => startsProcesses(moduleId));
    return [...slow, ...sorted.filter((file) => !slow.includes(file))];
  }
}
