import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import { stringifyJson } from "@/lib/contracts/json";
import type { Caller } from "@/lib/engine";
import type { Catalog } from "@/lib/gateway/types";
import { userOf } from "@/lib/gateway/upstream/sharing";
import { sha256 } from "@/lib/platform/crypto";
import type { EndpointParts } from "./parts";
import { toolTexts } from "./tool-list";

export const LISTS = ["tools", "prompts", "resources"] as const;
export type List = (typeof LISTS)[number];

const ACCESS_SECTIONS = ["servers", "grants", "hooks", "extensions"] as const;

/** All that the lists of any caller are made from. */
export interface ListVersions {
  readonly snapshot: Snapshot;
  /** Empty for a list that nobody would get anything from. */
  readonly digests: Record<List, string>;
  readonly sessionTools: Catalog["sessionTools"];
}

const digestsOf = oncePer(({ offered, prompts, offerings }: Catalog): Record<List, string> => {
  const digest = (texts: string[]) => (texts.length > 0 ? sha256(texts.join()) : "");
  const resources = [...offerings.values()].flatMap((offering) => [...offering.resources, ...offering.templates]);
  return {
    tools: digest([...offered.values()].map((tool) => toolTexts(tool).modern)),
    prompts: digest([...prompts.values()].map(({ name, definition }) => name + stringifyJson(definition))),
    resources: digest(resources.map((resource) => stringifyJson(resource))),
  };
});

export function listVersions({ config, upstreams }: EndpointParts): ListVersions {
  const catalog = upstreams.catalog();
  return { snapshot: config.current, digests: digestsOf(catalog), sessionTools: catalog.sessionTools };
}

/** Empty when the caller gets nothing from the list. */
function versionFor(caller: Caller, list: List, { digests, sessionTools }: ListVersions): string {
  const added = list === "tools" ? sessionTools.get(userOf(caller)) : undefined;
  return digests[list] + Array.from(added?.values() ?? [], (tool) => toolTexts(tool).modern).join();
}

/** Runs no hook to learn whether the user's own list differs: a needless notice only costs one listing. */
export function mayHaveChanged(list: List, caller: Caller, before: ListVersions, after: ListVersions): boolean {
  const version = versionFor(caller, list, after);
  if (versionFor(caller, list, before) !== version) return true;
  if (!version) return false;
  const user = caller.user.id;
  const isUserChanged = before.snapshot.users.get(user) !== after.snapshot.users.get(user);
  return isUserChanged || ACCESS_SECTIONS.some((section) => before.snapshot[section] !== after.snapshot[section]);
}
