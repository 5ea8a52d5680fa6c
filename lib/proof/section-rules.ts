import type { SectionRules } from "@/lib/config/section-rules";
import type { PolicyTest } from "@/lib/contracts/proof/policy-tests";
import type { ProcessSettings } from "@/lib/platform/settings";

/** A test's hook and tool are no references: removing one must fail the test, not be refused. */
export function policyTestRules(_settings: ProcessSettings): SectionRules<PolicyTest> {
  return { references: ({ project }) => [{ path: "project", section: "projects", name: project }] };
}
