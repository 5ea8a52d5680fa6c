import { normalizeUserId, type ResourceView } from "@/lib/contracts";
import { SECTIONS, type SectionName } from "@/lib/contracts/config/document";
import { isJsonObject, type JsonObject } from "@/lib/contracts/json";
import { withoutPaths } from "./paths";
import { splitSecrets } from "./secrets";
import type { AllSectionRules, SectionRules } from "./section-rules";
import type { Snapshot } from "./snapshot";

/** An item of any section, for the code that treats them all alike. */
export type Item = ResourceView<JsonObject>;

export const itemsOf = (snapshot: Snapshot, section: SectionName) => snapshot[section] as ReadonlyMap<string, Item>;
export const rulesOf = (rules: AllSectionRules, section: SectionName) =>
  rules[section] as unknown as SectionRules<JsonObject>;

/** A name as it is stored and compared. */
export const normalizeName = (section: SectionName, name: string) =>
  section === "users" ? normalizeUserId(name.trim()) : name.trim();

/** The name of an item that has not been checked yet, if it has one. */
export function nameIn(section: SectionName, given: unknown): string | undefined {
  const name = isJsonObject(given) ? given[SECTIONS[section].key] : undefined;
  return typeof name === "string" ? normalizeName(section, name) : undefined;
}

export const describeItem = (section: SectionName, name: string) => `${SECTIONS[section].noun} "${name}"`;

export function specOf({ revision, updated_at, ...spec }: Item): JsonObject {
  return spec;
}

export function withoutSecrets(rules: AllSectionRules, section: SectionName, spec: JsonObject): JsonObject {
  return splitSecrets(spec, rules[section].secrets).visible;
}

export function withoutReadOnly(rules: AllSectionRules, section: SectionName, spec: JsonObject): JsonObject {
  return withoutPaths(spec, ["revision", "updated_at", "warnings", ...(rules[section].readOnly ?? [])]);
}
