import { readFileSync } from "node:fs";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const startsProcesses = ({ moduleId }: TestSpecification) =>
  /testing\/process"|node:child_process/.test(readFileSync(moduleId, "utf8"));

/** Files that start processes take longest. They go first, so that no worker is left alone with one at the end. */
export class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const sorted = await super.sort(files);
    return [...sorted.filter(startsProcesses), ...sorted.filter((file) => !startsProcesses(file))];
  }
}
