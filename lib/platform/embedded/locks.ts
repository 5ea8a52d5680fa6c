import fs from "node:fs";
import path from "node:path";
import { messageOf } from "@/lib/contracts/errors";

/**
 * `gatehouse.lock` is held by the Gatehouse that runs the folder's Postgres. `postgres.lock` is inherited by every
 * process of that Postgres, so it is held until the last has ended. The files stay; only the locks mean anything.
 */
type LockName = "gatehouse.lock" | "postgres.lock";

export interface Lock {
  /** A child that is given this holds the lock too. */
  readonly fd: number;
  release(): void;
}

/** A lock of the kernel's: every container on the folder sees it, and it ends with its holders, however they end. */
export async function tryLock(dataDir: string, name: LockName): Promise<Lock | undefined> {
  let fd: number | undefined;
  let isLocked = false;
  try {
    // Native, so an installation with a Postgres of its own never loads it.
    const locking = await import("fs-native-extensions");
    const file = path.join(dataDir, name);
    // Windows locks no file that is open for appending alone.
    const opened = (fd = fs.openSync(file, "a+", 0o600));
    leaveToFolderOwner(file);
    isLocked = locking.tryLock(opened);
    return isLocked ? { fd: opened, release: () => fs.closeSync(opened) } : undefined;
  } catch (error) {
    const remedy = (error as NodeJS.ErrnoException).code === "ERR_MODULE_NOT_FOUND" ? ". Run npm install" : "";
    throw new Error(`Cannot lock the data folder ${dataDir}: ${messageOf(error)}${remedy}`, { cause: error });
  } finally {
    if (fd !== undefined && !isLocked) fs.closeSync(fd);
  }
}

/** What root makes in another user's folder, as under `sudo`, must not shut that user out. */
export function leaveToFolderOwner(file: string): void {
  if (process.getuid?.() !== 0) return;
  const { uid, gid } = fs.statSync(path.dirname(file));
  if (fs.lstatSync(file).uid !== uid) fs.lchownSync(file, uid, gid);
}
