import { z } from "zod";
import { publish, saveDraft } from "@/lib/automations/publishing";
import { cancelRun, retryRun } from "@/lib/automations/run-control";
import type { Draft } from "@/lib/config/draft";
import { withoutSecrets, type Item } from "@/lib/config/items";
import { automationExtrasSchema, draftSchema, type Automation } from "@/lib/contracts/automations";
import { newRunSchema, retryRunSchema, runListQuerySchema, runSchema } from "@/lib/contracts/automations/runs";
import { jsonSchema, pageSchema, type ResourceView } from "@/lib/contracts";
import { GatehouseError, parseOrThrow } from "@/lib/contracts/errors";
import { stringifyJson, type JsonObject } from "@/lib/contracts/json";
import { LIMITS } from "@/lib/contracts/limits";
import { startedBy } from "@/lib/identity/holders";
import { readJsonBody } from "@/lib/server/http/read-body";
import { resourceRoutes, revisionIn } from "@/lib/server/http/resource-routes";
import { route, type RouteContext } from "@/lib/server/http/route";
import type { Runtime } from "@/lib/server/runtime";
import { tooLarge } from "@/lib/platform/exchange";

// The steps are checked once their stored header values are back in place.
const uncheckedDraftSchema = z.strictObject({ steps: jsonSchema });

function automationNamed({ config }: Runtime, name: string): Automation {
  const automation = config.current.automations.get(name);
  if (!automation) throw new GatehouseError("not_found", `There is no automation "${name}"`);
  return automation;
}

async function edit(
  { runtime, principal, params: { name }, request }: RouteContext<"write", { name: string }>,
  change: (draft: Draft, automation: Automation) => void,
): Promise<unknown> {
  const { snapshot } = await runtime.config.change(principal, (draft) => {
    draft.expect("automations", name, revisionIn(request));
    change(draft, draft.get("automations", name) as Automation);
  });
  const visible = withoutSecrets(runtime.config.rules, "automations", snapshot.automations.get(name) as Item);
  return (await runtime.automations.present([visible as ResourceView<Automation>]))[0];
}

const secretOf = (automation?: Automation) => (automation?.trigger.type === "webhook" ? automation.trigger : undefined);

export const automationRoutes = [
  ...resourceRoutes("automations", {
    extras: automationExtrasSchema,
    present: (items, runtime) => runtime.automations.present(items),
    presentWritten(shown, { before, after }) {
      const { secret, secret_generated } = secretOf(after) ?? {};
      if (!secret_generated || secret === secretOf(before)?.secret) return shown;
      return { ...shown, trigger: { ...(shown.trigger as JsonObject), secret } };
    },
  }),
  route({
    method: "PUT",
    path: "/api/v1/automations/{name}/draft",
    summary: "Save steps without publishing them",
    access: "write",
    documentedBody: draftSchema,
    async handle(context) {
      const { steps } = parseOrThrow(uncheckedDraftSchema, await readJsonBody(context.request));
      return edit(context, (draft, automation) => saveDraft(draft, automation, steps));
    },
  }),
  route({
    method: "DELETE",
    path: "/api/v1/automations/{name}/draft",
    summary: "Discard the edits made since the last publication",
    access: "write",
    handle: (context) => edit(context, (draft, stored) => draft.put("automations", { ...stored, draft: undefined })),
  }),
  route({
    method: "POST",
    path: "/api/v1/automations/{name}/publish",
    summary: "Publish the given steps, or else the draft",
    access: "write",
    documentedBody: draftSchema.partial(),
    async handle(context) {
      const { steps } = parseOrThrow(uncheckedDraftSchema.partial(), await readJsonBody(context.request));
      return edit(context, (draft, automation) => publish(draft, automation, steps));
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/automations/{name}/runs",
    summary: "List an automation's runs",
    access: "read",
    query: runListQuerySchema,
    response: pageSchema(runSchema),
    handle: ({ runtime, params, query }) =>
      runtime.automations.runs.list({ ...query, automation: automationNamed(runtime, params.name).name }),
  }),
  route({
    method: "POST",
    path: "/api/v1/automations/{name}/runs",
    summary: "Start a run by hand, whatever the trigger",
    access: "write",
    body: newRunSchema,
    response: runSchema,
    status: 201,
    async handle({ runtime, params, body: { payload = {}, draft }, principal }) {
      const automation = automationNamed(runtime, params.name);
      const { published, trigger } = automation;
      if (!published && !draft) {
        throw new GatehouseError("conflict", "The automation is not published. To try its draft, send `draft: true`");
      }
      if (trigger.type === "manual" && !trigger.enabled && !draft) {
        throw new GatehouseError("conflict", "The automation's trigger is switched off");
      }
      if (Buffer.byteLength(stringifyJson(payload)) > LIMITS.webhookBodyBytes) throw tooLarge(LIMITS.webhookBodyBytes);
      const { runs } = runtime.automations;
      const run = { trigger: "manual", source: principal.actor, ...startedBy(principal), payload, draft };
      return runs.find(await runs.start(automation, run));
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/runs",
    summary: "List the runs of all automations",
    access: "read",
    query: runListQuerySchema,
    response: pageSchema(runSchema),
    handle: ({ runtime, query }) => runtime.automations.runs.list(query),
  }),
  route({
    method: "GET",
    path: "/api/v1/runs/{id}",
    summary: "Get a run",
    access: "read",
    response: runSchema,
    handle: ({ runtime, params }) => runtime.automations.runs.find(params.id),
  }),
  route({
    method: "POST",
    path: "/api/v1/runs/{id}/retry",
    summary: "Go on with a failed run, from the step that failed",
    access: "write",
    body: retryRunSchema,
    response: runSchema,
    async handle({ runtime, params, body, principal }) {
      await retryRun(runtime, params.id, body.skip, principal);
      runtime.automations.wake();
      return runtime.automations.runs.find(params.id);
    },
  }),
  route({
    method: "POST",
    path: "/api/v1/runs/{id}/cancel",
    summary: "Cancel a run. A step that is under way finishes",
    access: "write",
    response: runSchema,
    async handle({ runtime, params, principal }) {
      await cancelRun(runtime, params.id, principal.actor);
      return runtime.automations.runs.find(params.id);
    },
  }),
];
