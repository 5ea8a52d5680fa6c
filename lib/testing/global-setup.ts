import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { build } from "@/lib/cli/build.js";
import { startSharedPostgres } from "./postgres";
import { tuneForShortLives } from "./process";

/** Builds the server, for tests that run it as a process, and starts the Postgres that all tests share. */
export default async function setUp() {
  await build(["client", "server"]);
  tuneForShortLives();

  const dataDir = mkdtempSync(path.join(tmpdir(), "gatehouse-tests-"));
  const postgres = await startSharedPostgres(dataDir);
  return async () => {
    await postgres.close();
    rmSync(dataDir, { recursive: true, force: true });
  };
}
