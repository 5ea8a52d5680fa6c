import { SECTION_NAMES, type SectionName } from "@/lib/contracts/config/document";
import { joinPath, type Issue } from "@/lib/contracts/errors";
import type { JsonObject } from "@/lib/contracts/json";
import type { Draft } from "./draft";
import { describeItem, itemsOf, rulesOf } from "./items";
import { secretTexts } from "./secrets";
import type { Receiver, SectionRules } from "./section-rules";
import type { Snapshot } from "./snapshot";

/** A stored secret that would reach someone new, though nobody has shown that they know it. */
export interface SecretMove {
  readonly section: SectionName;
  readonly name: string;
  /** Within the item. */
  readonly path: string;
  readonly to: readonly Receiver[];
}

type Placed<Spec> = readonly [item: Spec, snapshot: Snapshot];

/** Secrets are followed by value, so it does not matter how one was kept or where in the item it now stands. */
export function movedSecrets<Spec extends object>(
  rules: SectionRules<Spec>,
  before: Placed<Spec>,
  after: Placed<Spec>,
  given: ReadonlySet<string>,
): Pick<SecretMove, "path" | "to">[] {
  const usesIn = ([item, snapshot]: Placed<Spec>) =>
    secretTexts(item as JsonObject, rules.secrets).map(({ path, text }) => ({
      path: joinPath(...path),
      text: text.trim(),
      receivers: () => rules.receiversOf?.(item, path, snapshot) ?? [],
    }));
  const earlier = usesIn(before);
  return usesIn(after).flatMap(({ path, text, receivers }) => {
    const stored = text === "" || given.has(text) ? [] : earlier.filter((use) => use.text === text);
    if (stored.length === 0) return [];
    const known = [...new Set(stored.flatMap((use) => use.receivers().map(({ id }) => id)))];
    const to = receivers().filter(({ id, isWithin }) => !known.some((each) => each === id || isWithin?.(each)));
    return to.length > 0 ? { path, to } : [];
  });
}

/** Also those of items that the change leaves alone, such as a rule whose header goes to a server that moves. */
export function findSecretMoves(draft: Draft, result: Snapshot): SecretMove[] {
  const { base, edits } = draft;
  return SECTION_NAMES.flatMap((section) => {
    const rules = rulesOf(draft.rules, section);
    if (!rules.receiversOf) return [];
    const names = edits.some((edit) => rules.receiversDependOn?.includes(edit.section))
      ? [...result[section].keys()]
      : edits.filter((edit) => edit.section === section).map(({ name }) => name);
    return names.flatMap((name) => {
      const [before, after] = [itemsOf(base, section).get(name), itemsOf(result, section).get(name)];
      if (!before || !after) return [];
      const moved = movedSecrets(rules, [before, base], [after, result], draft.givenSecrets(section, name));
      return moved.map((move) => ({ section, name, ...move }));
    });
  });
}

/**
 * Makes each move a warning or a problem of the draft. With `asksAgain`, those in the items that the request holds
 * are problems whatever the setting says.
 */
export function judgeSecretMoves(draft: Draft, moves: readonly SecretMove[], asksAgain: boolean): void {
  for (const { section, name, path, to } of moves) {
    const labels = to.filter(({ isCode }) => draft.bindsSecrets || !isCode).map(({ label }) => label);
    if (labels.length === 0) continue;
    const receivers = [...new Set(labels)].join(", ");
    const secret = `The stored secret ${path} of the ${describeItem(section, name)}`;
    const itemPath = draft.pathOf(section, name);
    if (itemPath !== undefined && (draft.bindsSecrets || asksAgain)) {
      draft.issues.push(askAgain(joinPath(itemPath, path), receivers, draft.bindsSecrets));
    } else if (draft.bindsSecrets) {
      const remedy = "bind_secrets is on: give the secret again in the same document, or remove it first";
      draft.issues.push({ path: "", message: `${secret} would go to ${receivers}. ${remedy}` });
    } else {
      draft.warnings.push(`${secret} was not given again, and this change sends it to ${receivers}`);
    }
  }
}

function askAgain(path: string, receivers: string, isBound: boolean): Issue {
  const why = isBound ? " (bind_secrets is on)" : "";
  return { path, message: `Give this secret again: the stored one would go to ${receivers}${why}` };
}

/** Whoever answers at the origin of each of these URLs. */
export function originsOf(...urls: (string | undefined)[]): Receiver[] {
  const origins = urls.flatMap((url) => (url && URL.canParse(url) ? new URL(url).origin : []));
  return origins.map((origin) => ({ id: origin, label: origin }));
}
