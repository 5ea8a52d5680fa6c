import { existsSync, mkdtempSync, rmSync, statfsSync } from "node:fs";
import { freemem, tmpdir } from "node:os";
import path from "node:path";
import { build } from "@/lib/cli/build.js";
import { startSharedPostgres } from "./postgres";
import { tuneForShortLives } from "./process";

const IN_MEMORY = "/dev/shm";
const ROOM_BYTES = 8e9;

/** A run makes some 200 databases of 10 MB in 500 files each, which a disk is slow to copy and to delete. */
function placeForDatabases(): string {
  if (!existsSync(IN_MEMORY)) return tmpdir();
  const { bavail, bsize } = statfsSync(IN_MEMORY);
  const room = Math.min(bavail * bsize, freemem(), process.constrainedMemory() || Infinity);
  return room > ROOM_BYTES ? IN_MEMORY : tmpdir();
}

/** Builds the server, for tests that run it as a process, and starts the Postgres that all tests share. */
export default async function setUp() {
  await build(["client", "server"]);
  tuneForShortLives();

  const dataDir = mkdtempSync(path.join(placeForDatabases(), "gatehouse-tests-"));
  const postgres = await startSharedPostgres(dataDir);
  return async () => {
    await postgres.close();
    rmSync(dataDir, { recursive: true, force: true });
  };
}
