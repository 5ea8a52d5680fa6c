import { z } from "zod";
import {
  DOCUMENT_VERSION,
  documentSchemaWith,
  SECTION_NAMES,
  SECTIONS,
  type SectionName,
} from "@/lib/contracts/config/document";
import { issuesOf, joinPath } from "@/lib/contracts/errors";
import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import { escapeReferences, unescapeReferences } from "./document-text";
import type { Draft } from "./draft";
import { describeItem, itemsOf, nameIn, withoutReadOnly, withoutSecrets } from "./items";
import { joinSecrets, splitSecrets } from "./secrets";
import type { AllSectionRules } from "./section-rules";
import type { Snapshot } from "./snapshot";

// Items are checked one by one in the draft, once their stored secrets are back in place.
const outlineSchema = documentSchemaWith(() => z.unknown(), z.unknown());

/** Makes each section that the document has match it. */
export function applyDocument(draft: Draft, document: Json): void {
  const outline = outlineSchema.safeParse(document);
  if (!outline.success) draft.issues.push(...issuesOf(outline.error));
  if (!isJsonObject(document)) return;

  if (document.settings !== undefined) draft.putSettings(document.settings, "settings");
  for (const section of SECTION_NAMES) {
    const items = document[section];
    if (Array.isArray(items)) applySection(draft, section, items);
  }
}

function applySection(draft: Draft, section: SectionName, items: Json[]): void {
  const { additive, key } = SECTIONS[section];
  const listed = new Set<string>();
  items.forEach((written, index) => {
    const item = unescaped(written, draft.rules[section].secrets);
    const path = joinPath(section, index);
    const name = nameIn(section, item);
    if (name === undefined) return draft.submit(section, item, path);
    if (listed.has(name)) {
      return void draft.issues.push({
        path: joinPath(path, key),
        message: `The ${describeItem(section, name)} is listed twice`,
      });
    }
    listed.add(name);
    // Fields left out stay, so that applying a file again does not reinstate someone who was suspended since.
    draft.submit(section, additive ? { ...draft.get(section, name), ...(item as JsonObject) } : item, path, item);
  });
  if (additive) return;
  for (const name of draft.base[section].keys()) if (!listed.has(name)) draft.remove(section, name, section);
}

/** The draft reads the escapes in secrets, as it does for every other way in. */
function unescaped(item: Json, secretPaths: readonly string[] | undefined): Json {
  if (!isJsonObject(item)) return item;
  const { secrets } = splitSecrets(item, secretPaths);
  return joinSecrets(unescapeReferences(item) as JsonObject, secrets);
}

export function exportDocument(snapshot: Snapshot, rules: AllSectionRules): JsonObject {
  const sections = SECTION_NAMES.map((section) => [
    section,
    [...itemsOf(snapshot, section).values()].map((item) =>
      escapeReferences(withoutReadOnly(rules, section, withoutSecrets(rules, section, item))),
    ),
  ]);
  return { version: DOCUMENT_VERSION, settings: snapshot.settings, ...(Object.fromEntries(sections) as JsonObject) };
}
