import type { SectionRules } from "@/lib/config/section-rules";
import type { SpecOf } from "@/lib/contracts/config-document";
import type { ProcessSettings } from "@/lib/platform/settings";
import type { Snapshot } from "@/lib/config/snapshot";
import type { Hook } from "@/lib/contracts/hooks";

/** Why a hook may not use the extension that it names. */
export function extensionProblem(_hook: Hook, _snapshot: Snapshot): string | undefined {
  return undefined;
}

export function extensionRules(_settings: ProcessSettings): SectionRules<SpecOf<"extensions">> {
  return {};
}
