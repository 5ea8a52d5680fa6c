import fs from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { z } from "zod";
import { leaveToFolderOwner } from "./locks";

const ownerSchema = z.object({ pid: z.int(), host: z.string(), serving: z.boolean() });
/** Only for messages, and for choosing whether to wait. The locks say whether anyone is there. */
export type Owner = z.infer<typeof ownerSchema>;

/**
 * Releases up to 0.2.0 take no lock, and keep a process id in a file of this name. Here it is a folder, which they fail
 * to read, so they leave a running Postgres alone.
 */
const markOf = (dataDir: string) => path.join(dataDir, "owner");
const noteOf = (dataDir: string) => path.join(markOf(dataDir), "process.json");

export function readOwner(dataDir: string): Owner | undefined {
  try {
    return ownerSchema.parse(JSON.parse(fs.readFileSync(noteOf(dataDir), "utf8")));
  } catch {
    return undefined;
  }
}

/** The kind of Gatehouse that is on the folder, or did not leave it cleanly. */
export function markedBy(dataDir: string): "locking release" | "older release" | undefined {
  const mark = fs.statSync(markOf(dataDir), { throwIfNoEntry: false });
  return mark && (mark.isDirectory() ? "locking release" : "older release");
}

export function olderOwnerIdentity(dataDir: string): string {
  try {
    return fs.readFileSync(markOf(dataDir), "utf8");
  } catch {
    return "";
  }
}

export function markOwned(dataDir: string, serving: boolean): void {
  if (markedBy(dataDir) === "older release") unmark(dataDir);
  fs.mkdirSync(markOf(dataDir), { recursive: true, mode: 0o700 });
  leaveToFolderOwner(markOf(dataDir));
  const owner: Owner = { pid: process.pid, host: hostname(), serving };
  fs.writeFileSync(noteOf(dataDir), JSON.stringify(owner));
  leaveToFolderOwner(noteOf(dataDir));
}

export function unmark(dataDir: string): void {
  fs.rmSync(markOf(dataDir), { recursive: true, force: true });
}

export function describeOwner(owner: Owner | undefined): string {
  const who = owner?.serving === false ? "A gatehouse command" : "Another Gatehouse";
  if (!owner) return who;
  return `${who} (process ${owner.pid}${owner.host === hostname() ? "" : ` on ${owner.host}`})`;
}
