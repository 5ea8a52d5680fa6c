import type { Saved, SectionRules } from "@/lib/config/section-rules";
import type { SpecOf } from "@/lib/contracts/config-document";
import type { ProcessSettings } from "@/lib/platform/settings";

export function oauthProviderRules(_settings: ProcessSettings): SectionRules<SpecOf<"oauth_providers">> {
  return {};
}

export async function onUserSaved(_saved: Saved<SpecOf<"users">>): Promise<void> {}

export async function onServerSaved(_saved: Saved<SpecOf<"servers">>): Promise<void> {}
