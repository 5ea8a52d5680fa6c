import { existsSync, readFileSync } from "node:fs";
import path from "node:path";

/** The same folder whether this runs from `lib/` or from the bundle in `dist/`. */
function findPackageRoot(from: string): string {
  return existsSync(path.join(from, "prisma", "migrations")) || from === path.dirname(from)
    ? from
    : findPackageRoot(path.dirname(from));
}

export const PACKAGE_ROOT = findPackageRoot(import.meta.dirname);

export const VERSION = (
  JSON.parse(readFileSync(path.join(PACKAGE_ROOT, "package.json"), "utf8")) as { version: string }
).version;

export const USER_AGENT = `gatehouse/${VERSION}`;
