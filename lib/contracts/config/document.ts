import { z } from "zod";
import { configChangeSchema } from "@/lib/contracts/audit";
import { automationSchema } from "@/lib/contracts/automations";
import { extensionSchema } from "@/lib/contracts/hooks/extensions";
import { functionSchema } from "@/lib/contracts/hooks/functions";
import { hookSchema } from "@/lib/contracts/hooks";
import { oauthProviderSchema } from "@/lib/contracts/gateway/oauth-providers";
import { grantSchema, projectSchema, userSchema } from "@/lib/contracts/identity/people";
import { policyTestSchema, testResultSchema } from "@/lib/contracts/proof/policy-tests";
import { serverSchema } from "@/lib/contracts/gateway/servers";
import { settingsSchema } from "./settings";
import { toolCatalogSchema } from "@/lib/contracts/hooks/tool-catalogs";

/** The lists of the document. `key` names an item; a document only adds to and updates an `additive` list. */
export const SECTIONS = {
  projects: { noun: "project", key: "name", additive: true, schema: projectSchema },
  users: { noun: "user", key: "id", additive: true, schema: userSchema },
  oauth_providers: { noun: "OAuth provider", key: "id", additive: false, schema: oauthProviderSchema },
  servers: { noun: "server", key: "name", additive: false, schema: serverSchema },
  grants: { noun: "grant", key: "name", additive: false, schema: grantSchema },
  functions: { noun: "function", key: "name", additive: false, schema: functionSchema },
  extensions: { noun: "extension", key: "name", additive: false, schema: extensionSchema },
  hooks: { noun: "hook", key: "name", additive: false, schema: hookSchema },
  automations: { noun: "automation", key: "name", additive: false, schema: automationSchema },
  tests: { noun: "test", key: "name", additive: false, schema: policyTestSchema },
  tool_catalogs: { noun: "tool catalog", key: "name", additive: false, schema: toolCatalogSchema },
} as const;

export type SectionName = keyof typeof SECTIONS;
export type SpecOf<Section extends SectionName> = z.output<(typeof SECTIONS)[Section]["schema"]>;
export const SECTION_NAMES = Object.keys(SECTIONS) as SectionName[];

export const DOCUMENT_VERSION = 1;

/** The document, with each list's items and the settings read by the given schemas. */
export function documentSchemaWith(itemSchema: (section: SectionName) => z.ZodType, settings: z.ZodType) {
  const lists = SECTION_NAMES.map((section) => [section, z.array(itemSchema(section)).optional()]);
  return z.strictObject({
    version: z.literal(DOCUMENT_VERSION, `This release reads version ${DOCUMENT_VERSION}`).optional(),
    settings: settings.optional(),
    ...(Object.fromEntries(lists) as Record<SectionName, z.ZodOptional<z.ZodArray>>),
  });
}

export const configDocumentSchema = documentSchemaWith((section) => SECTIONS[section].schema, settingsSchema);

export const applyResultSchema = z.object({
  dry_run: z.boolean(),
  changes: z.array(configChangeSchema),
  warnings: z.array(z.string()).describe("Such as a server that could not be reached."),
  tests: z.array(testResultSchema).describe("The saved tests, run on the resulting configuration."),
});
export type ApplyResult = z.infer<typeof applyResultSchema>;
