import { automationRules } from "@/lib/automations/section-rules";
import { signOutLockedUser } from "@/lib/doors/sign-in/grants";
import type { AllSectionRules, Saved, SectionRules } from "@/lib/config/section-rules";
import { endRequestsOfDeletedUser } from "@/lib/hooks/approvals/deleted-user";
import { extensionProblem, extensionRules } from "@/lib/hooks/extensions/section-rules";
import { functionRules } from "@/lib/hooks/functions/section-rules";
import { forgetTokensOfDeletedUser } from "@/lib/hooks/tokens/owner";
import { hookRules, serverRules } from "@/lib/gateway/call/section-rules";
import { grantRules, projectRules, userRules } from "@/lib/identity/section-rules";
import { unlinkDeletedUser } from "@/lib/identity/sso-users";
import { oauthProviderRules, onServerSaved, onUserSaved } from "@/lib/gateway/oauth/section-rules";
import type { ProcessSettings } from "@/lib/platform/settings";
import { policyTestRules } from "@/lib/proof/section-rules";
import { toolCatalogRules } from "@/lib/hooks/experiments/tool-catalogs/section-rules";

export function sectionRules(settings: ProcessSettings): AllSectionRules {
  return {
    projects: projectRules,
    users: alsoOnSave(
      userRules,
      onUserSaved,
      signOutLockedUser,
      unlinkDeletedUser,
      endRequestsOfDeletedUser,
      forgetTokensOfDeletedUser,
    ),
    oauth_providers: oauthProviderRules(settings),
    servers: alsoOnSave(serverRules(settings), onServerSaved),
    grants: grantRules,
    functions: functionRules(settings),
    extensions: extensionRules(settings),
    hooks: hookRules(extensionProblem),
    automations: automationRules(),
    tests: policyTestRules(settings),
    tool_catalogs: toolCatalogRules(),
  };
}

/** For a feature that keeps data about another's items. */
function alsoOnSave<Spec>(
  rules: SectionRules<Spec>,
  ...listeners: ((saved: Saved<Spec>) => Promise<void>)[]
): SectionRules<Spec> {
  return {
    ...rules,
    async onSave(saved) {
      await rules.onSave?.(saved);
      for (const listener of listeners) await listener(saved);
    },
  };
}
