import { applyDocument } from "@/lib/config/document";
import { unescapeReferences } from "@/lib/config/document-text";
import type { Draft } from "@/lib/config/draft";
import type { ApplyResult } from "@/lib/contracts/config/document";
import { isJsonObject, type Json } from "@/lib/contracts/json";
import { importHookServer } from "@/lib/config/imports/import-hook-server";
import type { Runtime } from "./runtime";

/** Applies a configuration document, whether it came in a request or from GATEHOUSE_CONFIG. */
export async function applyConfig(
  runtime: Runtime,
  actor: string,
  document: Json,
  dryRun = false,
): Promise<ApplyResult> {
  let importNotes: string[] | undefined;
  const edit = (draft: Draft) => {
    importNotes = importHookServer(draft, unescapeReferences(document));
    if (!importNotes) applyDocument(draft, document);
  };
  const changed = await runtime.config.change(actor, edit, { dryRun });
  const { changes, snapshot } = changed;
  await runtime.upstreams.settled();
  const hasServers = !dryRun && isJsonObject(document) && document.servers !== undefined;
  const warnings = (hasServers ? [...snapshot.servers.keys()] : []).flatMap((name) => {
    const { error, warnings: found } = runtime.upstreams.health(name);
    return [...(error ? [error] : []), ...found].map((warning) => `Server "${name}": ${warning}`);
  });
  return {
    dry_run: dryRun,
    changes,
    warnings: [...(importNotes ?? []), ...changed.warnings, ...warnings],
    tests: await runtime.proof.runTests(snapshot),
  };
}
