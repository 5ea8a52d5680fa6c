import { invalid } from "@/lib/contracts/errors";
import {
  dryRunSchema,
  playgroundCallSchema,
  playgroundResultSchema,
  type PlaygroundResult,
} from "@/lib/contracts/doors/playground";
import { skippedHooks } from "@/lib/engine/policy";
import { allFunctionSecrets, withoutSecrets } from "@/lib/hooks/functions/secrets";
import type { View } from "@/lib/gateway/call/view";
import { testerOf } from "@/lib/proof/trial";
import { route } from "@/lib/server/http/route";
import { startedBy } from "@/lib/identity/holders";
import { callerOf } from "@/lib/identity/principal";

function requireProject({ snapshot }: View, project: string): void {
  if (!snapshot.projects.has(project))
    throw invalid([{ path: "project", message: `There is no project "${project}"` }]);
}

function shown({ snapshot }: View, run: PlaygroundResult): PlaygroundResult {
  return withoutSecrets(run, allFunctionSecrets(snapshot.functions));
}

export const playgroundRoutes = [
  route({
    method: "POST",
    path: "/api/v1/playground/call",
    summary: "Call a tool as a user. It is a real call, and is audited",
    access: "write",
    body: playgroundCallSchema,
    response: playgroundResultSchema,
    async handle({ runtime: { gateway }, request, body, principal }) {
      const view = gateway.view();
      requireProject(view, body.project);
      const origin = {
        ...callerOf(view.snapshot, body.user, body.project),
        door: "playground" as const,
        keyId: principal.actor,
        requestId: request.id,
        ...startedBy(principal),
      };
      const { id, outcome, refusal, input, result, hooks } = await gateway.call({
        origin,
        tool: body.tool,
        input: body.input,
      });
      const skipped = skippedHooks(view.snapshot.hooks.values(), body.project, hooks);
      return shown(view, {
        record_id: id,
        outcome,
        reason: refusal?.reason ?? null,
        input,
        result,
        hooks: [...hooks],
        skipped,
      });
    },
  }),
  route({
    method: "POST",
    path: "/api/v1/playground/dry-run",
    summary: "Run the hooks on a call without making it",
    access: "read",
    body: dryRunSchema,
    response: playgroundResultSchema,
    async handle({ runtime: { gateway, proof }, principal, request, body }) {
      const view = gateway.view();
      requireProject(view, body.project);
      return shown(view, await proof.dryRun(view, body, testerOf(principal, request)));
    },
  }),
];
