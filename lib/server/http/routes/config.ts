import { z } from "zod";
import { exportDocument } from "@/lib/config/document";
import { parseDocument, stringifyYaml } from "@/lib/config/document-text";
import { applyResultSchema, configDocumentSchema } from "@/lib/contracts/config/document";
import { LIMITS } from "@/lib/contracts/limits";
import { settingsSchema } from "@/lib/contracts/config/settings";
import { testerOf } from "@/lib/proof/trial";
import { applyConfig } from "@/lib/server/apply-config";
import { readJsonBody } from "@/lib/server/http/read-body";
import { jsonReply, Reply, route } from "@/lib/server/http/route";

export const configRoutes = [
  route({
    method: "GET",
    path: "/api/v1/config",
    summary: "Export the configuration, without its secrets",
    access: "read",
    query: z.strictObject({
      format: z.enum(["json", "yaml"]).optional().describe("Default: by the Accept header, else JSON."),
    }),
    response: configDocumentSchema,
    handle({ runtime: { config }, query, request }) {
      const document = exportDocument(config.current, config.rules);
      const asYaml = query.format ? query.format === "yaml" : request.header("accept")?.includes("yaml");
      if (!asYaml) return new Reply(jsonReply(200, document));
      return new Reply({
        status: 200,
        headers: { "content-type": "application/yaml; charset=utf-8" },
        body: stringifyYaml(document),
      });
    },
  }),
  route({
    method: "PUT",
    path: "/api/v1/config",
    summary: "Apply a configuration document, JSON or YAML, all or nothing",
    access: "write",
    query: z.strictObject({ dry_run: z.stringbool().default(false) }),
    documentedBody: configDocumentSchema,
    response: applyResultSchema,
    async handle({ runtime, principal, request, query }) {
      const document = parseDocument(await request.body(LIMITS.requestBytes));
      // A bare `?dry_run` must not apply the document.
      const dryRun = query.dry_run || request.query.get("dry_run") === "";
      return applyConfig(runtime, testerOf(principal, request), document, dryRun);
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/settings",
    summary: "Get the settings",
    access: "read",
    response: settingsSchema,
    handle: ({ runtime }) => runtime.config.current.settings,
  }),
  route({
    method: "PUT",
    path: "/api/v1/settings",
    summary: "Change the settings that the body names",
    access: "write",
    documentedBody: settingsSchema,
    response: settingsSchema,
    async handle({ runtime, principal, request }) {
      const given = await readJsonBody(request);
      return (await runtime.config.change(principal, (draft) => draft.putSettings(given))).snapshot.settings;
    },
  }),
];
