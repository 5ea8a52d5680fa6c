import { applyDocument } from "@/lib/config/document";
import { unescapeReferences } from "@/lib/config/document-text";
import type { Draft } from "@/lib/config/draft";
import type { ApplyResult } from "@/lib/contracts/config/document";
import { isJsonObject, type Json } from "@/lib/contracts/json";
import { importHookServer } from "@/lib/config/imports/import-hook-server";
import type { Changed } from "@/lib/config/store";
import type { Tester } from "@/lib/proof/trial";
import { everyToolWarnings } from "@/lib/proof/health/every-tool";
import type { Runtime } from "./runtime";

/** Applies a configuration document, whether it came in a request or from GATEHOUSE_CONFIG. */
export async function applyConfig(
  runtime: Runtime,
  tester: Tester,
  document: Json,
  dryRun = false,
): Promise<ApplyResult> {
  let importNotes: string[] | undefined;
  const edit = (draft: Draft) => {
    importNotes = importHookServer(draft, unescapeReferences(document));
    if (!importNotes) applyDocument(draft, document);
  };
  const changed = await runtime.config.change(tester, edit, { dryRun });
  const { changes, snapshot } = changed;
  await runtime.upstreams.settled();
  const hasServers = !dryRun && isJsonObject(document) && document.servers !== undefined;
  const warnings = (hasServers ? [...snapshot.servers.keys()] : []).flatMap((name) => {
    const { error, warnings: found } = runtime.upstreams.health(name);
    return [...(error ? [error] : []), ...found].map((warning) => `Server "${name}": ${warning}`);
  });
  const everyTool = everyToolWarnings(changed, runtime.upstreams.catalog().all);
  return {
    dry_run: dryRun,
    changes,
    warnings: [...(importNotes ?? []), ...changed.warnings, ...everyTool, ...warnings],
    tests: await testChange(runtime, changed, tester, dryRun),
  };
}

/** Runs the saved tests on a change's result. Until it is saved, no stored secret goes where the change would take it. */
export function testChange({ proof }: Runtime, { snapshot, secretMoves }: Changed, tester: Tester, dryRun: boolean) {
  return proof.runTests(snapshot, dryRun ? { ...tester, secretMoves } : tester);
}
