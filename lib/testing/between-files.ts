// Runs with each test file. A worker keeps its modules from file to file, so what a file has replaced is put back.
import { afterAll, vi } from "vitest";

afterAll(() => {
  vi.useRealTimers().restoreAllMocks().unstubAllEnvs().unstubAllGlobals();
});
