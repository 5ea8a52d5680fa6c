import type { Author } from "./author";
import type { Draft } from "./draft";
import { rulesOf } from "./items";

/** Lets each edited item's section add what follows from the edit. */
export function addConsequences(draft: Draft, author: Author): void {
  const { base, edits, rules } = draft;
  for (const { section, before, after } of edits) {
    rulesOf(rules, section).onEdit?.({
      base,
      author,
      before,
      after,
      has: (other, name) => draft.get(other, name) !== undefined,
      warn: (message) => void draft.warnings.push(message),
      drop(other, name) {
        if (draft.pathOf(other, name) === undefined && draft.get(other, name)) draft.remove(other, name);
      },
    });
  }
}
