import { readFile } from "node:fs/promises";
import path from "node:path";
import { escapeReferences, parseDocument, resolveEnvironment } from "@/lib/config/document-text";
import { GatehouseError, messageOf } from "@/lib/contracts/errors";
import type { Json } from "@/lib/contracts/json";
import { formatBytes, LIMITS } from "@/lib/contracts/limits";
import { deletedMessage, withoutDeletedUsers } from "@/lib/identity/deleted-users";
import { applyConfig } from "./apply-config";
import type { Runtime } from "./runtime";
import { log } from "@/lib/platform/log";
import { repeat } from "@/lib/platform/repeat";
import type { Environment } from "@/lib/platform/settings";

/** Polled by content: editors and Kubernetes replace a file in ways that file watchers miss. */
const POLL_MS = 500;

/** The file as the API takes it: with its variables filled in, and escaped where text only looks like one. */
export function documentIn(bytes: Buffer, environment: Environment): Json {
  if (bytes.length > LIMITS.requestBytes) {
    throw new GatehouseError("too_large", `The file is larger than the limit of ${formatBytes(LIMITS.requestBytes)}`);
  }
  return escapeReferences(resolveEnvironment(parseDocument(bytes), environment));
}

/** Applies the file now, which must succeed, and again whenever it changes. A bad edit keeps the last good state. */
export async function watchConfigFile(runtime: Runtime, file: string): Promise<{ close(): Promise<void> }> {
  let applied: Json | undefined;
  async function apply(bytes: Buffer): Promise<void> {
    const written = documentIn(bytes, runtime.settings.environment);
    const { document, left } = withoutDeletedUsers(await runtime.config.refresh(), written, applied);
    const tester = { actor: `file ${path.basename(file)}`, mayUseSecrets: true };
    const { changes, warnings, tests } = await applyConfig(runtime, tester, document);
    applied = written;
    log.info({ file, changes: changes.length }, "applied the configuration file");
    for (const warning of [...left.map(deletedMessage), ...warnings]) log.warn({ file }, warning);
    for (const test of tests)
      if (!test.passed) log.warn({ test: test.name, reason: test.message }, "a saved test fails");
  }

  let handled: Buffer;
  try {
    handled = await readFile(file);
    await apply(handled);
  } catch (error) {
    throw new Error(`GATEHOUSE_CONFIG (${file}): ${messageOf(error)}`, { cause: error });
  }

  let lastRead = handled;
  const watcher = repeat("applying the configuration file", POLL_MS, async () => {
    const bytes = await readFile(file);
    // Half a file can be a valid one with fewer hooks, so it must read the same twice.
    const isSettled = bytes.equals(lastRead);
    lastRead = bytes;
    if (!isSettled || bytes.equals(handled)) return;
    try {
      await apply(bytes);
    } catch (error) {
      if (!(error instanceof GatehouseError)) throw error;
      log.error(
        { file, issues: error.issues },
        `the configuration file was not applied, and the last good state stays: ${error.message}`,
      );
    }
    handled = bytes;
  });
  return { close: watcher.stop };
}
