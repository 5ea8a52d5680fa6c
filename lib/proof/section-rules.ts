import type { SectionRules } from "@/lib/config/section-rules";
import type { SpecOf } from "@/lib/contracts/config-document";
import type { ProcessSettings } from "@/lib/platform/settings";

export function policyTestRules(_settings: ProcessSettings): SectionRules<SpecOf<"tests">> {
  return {};
}
