import { SECTION_NAMES } from "@/lib/contracts/config/document";
import { GatehouseError, invalid, joinPath, type Issue } from "@/lib/contracts/errors";
import type { Draft } from "./draft";
import { describeItem, itemsOf, rulesOf } from "./items";
import type { AllSectionRules } from "./section-rules";
import type { Snapshot } from "./snapshot";

/** Throws every problem of the change at once. */
export async function checkDraft(draft: Draft, result: Snapshot, rules: AllSectionRules): Promise<void> {
  const issues = [...draft.issues];
  for (const { section, after, path } of draft.edits) {
    const found = after && (await rulesOf(rules, section).check?.(after, result));
    for (const issue of found ?? []) issues.push({ ...issue, path: joinPath(path, issue.path) });
  }
  const { broken, inUse } = checkReferences(draft, result, rules);
  issues.push(...broken);
  // Deleting one thing that is in use is a conflict. Within a document it is one more problem with a path.
  const [only] = inUse;
  if (issues.length === 0 && only?.path === "") throw new GatehouseError("in_use", only.message);
  if (issues.length + inUse.length > 0) throw invalid([...issues, ...inUse]);
}

function checkReferences(draft: Draft, result: Snapshot, rules: AllSectionRules) {
  const broken: Issue[] = [];
  const edits = new Map(draft.edits.map((edit) => [describeItem(edit.section, edit.name), edit]));
  const usersOfDeleted = new Map<string, Set<string>>();

  for (const section of SECTION_NAMES) {
    const sectionRules = rulesOf(rules, section);
    if (!sectionRules.references) continue;
    for (const [name, item] of itemsOf(result, section)) {
      const source = describeItem(section, name);
      const sourcePath = draft.pathOf(section, name);
      for (const reference of sectionRules.references(item)) {
        const target = describeItem(reference.section, reference.name);
        if (draft.isRefused(reference.section, reference.name)) continue;
        const exists = result[reference.section].has(reference.name);
        const message = exists ? reference.problem?.(result) : `There is no ${target}`;
        const targetEdit = edits.get(target);
        if (!message) continue;

        if (sourcePath !== undefined) broken.push({ path: joinPath(sourcePath, reference.path), message });
        else if (targetEdit?.after)
          broken.push({ path: targetEdit.path, message: `The ${source} depends on it. ${message}` });
        else if (targetEdit) usersOfDeleted.set(target, (usersOfDeleted.get(target) ?? new Set<string>()).add(source));
      }
    }
  }

  const inUse = [...usersOfDeleted].map(([target, users]) => ({
    path: edits.get(target)?.path ?? "",
    message: `The ${target} is used by ${[...users].join(", ")}`,
  }));
  return { broken, inUse };
}
