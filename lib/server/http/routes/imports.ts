import { z } from "zod";
import type { Draft } from "@/lib/config/draft";
import { parseDocument } from "@/lib/config/document-text";
import { jsonObjectSchema } from "@/lib/contracts";
import { applyResultSchema } from "@/lib/contracts/config/document";
import { GatehouseError } from "@/lib/contracts/errors";
import { LIMITS } from "@/lib/contracts/limits";
import { testerOf } from "@/lib/proof/trial";
import { testChange } from "@/lib/server/apply-config";
import { everyToolWarnings } from "@/lib/proof/health/every-tool";
import { route } from "@/lib/server/http/route";
import type { Runtime } from "@/lib/server/runtime";
import { serversInClientFile } from "@/lib/config/imports/client-file";
import { importHookServer } from "@/lib/config/imports/import-hook-server";
import { importServers } from "@/lib/config/imports/import-servers";
import { decodeTextFile } from "@/lib/platform/text-file";

/** `read` parses the body, and gives the edit. The edit gives a warning for each thing that it leaves out. */
function importRoute(
  kind: string,
  summary: string,
  read: (body: Buffer, runtime: Runtime) => (draft: Draft) => string[],
) {
  return route({
    method: "POST",
    path: `/api/v1/imports/${kind}`,
    summary,
    access: "write",
    query: z.strictObject({ dry_run: z.stringbool().default(false) }),
    documentedBody: jsonObjectSchema,
    response: applyResultSchema,
    async handle({ runtime, principal, request, query }) {
      const dryRun = query.dry_run || request.query.get("dry_run") === "";
      const edit = read(await request.body(LIMITS.requestBytes), runtime);
      let warnings: string[] = [];
      const changed = await runtime.config.change(principal, (draft) => (warnings = edit(draft)), { dryRun });
      warnings.push(...changed.warnings, ...everyToolWarnings(changed, runtime.upstreams.catalog().all));
      await runtime.upstreams.settled();
      const tests = await testChange(runtime, changed, testerOf(principal, request), dryRun);
      return { dry_run: dryRun, changes: changed.changes, warnings, tests };
    },
  });
}

export const importRoutes = [
  importRoute("hook-server", "Turn the YAML of one of Arcade's example hook servers into hooks", (body) => {
    const document = parseDocument(body);
    return (draft) => {
      const warnings = importHookServer(draft, document);
      if (warnings) return warnings;
      throw new GatehouseError(
        "invalid_request",
        "Not a hook server's configuration: it has no access, pre, post, pii, ab_testing, experiments or blocked_ list",
      );
    };
  }),
  importRoute("mcp-servers", "Add the servers of an MCP client's settings", (body, { settings }) => {
    const entries = serversInClientFile(decodeTextFile(body));
    return (draft) => importServers(draft, entries, settings.allowStdio);
  }),
];
