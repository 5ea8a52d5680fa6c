import { randomUUID } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { randomToken } from "./crypto";

/** The secret in this file of the data folder, made on first use. */
export function storedSecret(dataDir: string, name: string): string {
  const file = path.join(dataDir, name);
  if (!existsSync(file)) {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    // Linked into place, so that processes starting together agree on one whole value.
    const candidate = `${file}.${randomUUID()}`;
    writeFileSync(candidate, `${randomToken()}\n`, { mode: 0o600, flush: true });
    try {
      linkSync(candidate, file);
    } catch (error) {
      if (!existsSync(file)) throw error;
    } finally {
      rmSync(candidate);
    }
  }
  return readFileSync(file, "utf8").trim();
}
