import { defineConfig } from "vitest/config";
import { SlowFirst } from "./lib/testing/sequencer.ts";

export default defineConfig({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    include: ["lib/**/*.test.ts", "components/**/*.test.ts", "bench/**/*.test.ts"],
    globalSetup: "lib/testing/global-setup.ts",
    // Loading the server takes longer than most files' tests, so a worker does it once.
    isolate: false,
    setupFiles: "lib/testing/between-files.ts",
    sequence: { sequencer: SlowFirst },
    execArgv: ["--min-semi-space-size=64", "--max-semi-space-size=64"],
    env: { GATEHOUSE_LOG_LEVEL: process.env.GATEHOUSE_LOG_LEVEL ?? "error" },
    // Most tests spend their time waiting for a server, so even two cores keep three workers busy.
    maxWorkers: 3,
    testTimeout: 30_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 15_000 } },
  },
});
