import { automationRules } from "@/lib/automations/section-rules";
import type { AllSectionRules } from "@/lib/config/section-rules";
import { extensionProblem, extensionRules } from "@/lib/extensions/section-rules";
import { functionRules } from "@/lib/functions/section-rules";
import { hookRules, serverRules } from "@/lib/gateway/call/section-rules";
import { grantRules, projectRules, userRules } from "@/lib/identity/section-rules";
import { oauthProviderRules } from "@/lib/oauth/section-rules";
import type { ProcessSettings } from "@/lib/platform/settings";
import { policyTestRules } from "@/lib/proof/section-rules";
import { toolCatalogRules } from "@/lib/tool-catalogs/section-rules";

export function sectionRules(settings: ProcessSettings): AllSectionRules {
  return {
    projects: projectRules,
    users: userRules,
    oauth_providers: oauthProviderRules(settings),
    servers: serverRules(settings),
    grants: grantRules,
    functions: functionRules(settings),
    extensions: extensionRules(settings),
    hooks: hookRules(extensionProblem),
    automations: automationRules(settings),
    tests: policyTestRules(settings),
    tool_catalogs: toolCatalogRules(settings),
  };
}
