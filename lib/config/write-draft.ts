import type { ConfigChange } from "@/lib/contracts/audit";
import { SECTION_NAMES } from "@/lib/contracts/config/document";
import { stringifyJson } from "@/lib/contracts/json";
import type { Cipher } from "@/lib/platform/crypto";
import type { Transaction } from "@/lib/platform/database";
import { newId } from "@/lib/platform/ids";
import { appendChanges } from "@/lib/seals/changes-chain";
import { writeChanged } from "@/lib/seals/changed-column";
import type { SealKeys } from "@/lib/seals/keys";
import type { Author } from "./author";
import type { Draft } from "./draft";
import { rulesOf, withoutSecrets } from "./items";
import { secretsContext } from "./load-snapshot";
import { differingPaths } from "./paths";
import { splitSecrets } from "./secrets";
import type { AllSectionRules } from "./section-rules";

interface Writing {
  readonly author: Author;
  readonly time: Date;
  readonly rules: AllSectionRules;
  readonly cipher: Cipher;
  readonly sealKeys: SealKeys;
}

/** Writes a checked draft with its change-log entries, and gives those. With nothing changed, it writes nothing. */
export async function writeDraft(draft: Draft, writing: Writing): Promise<ConfigChange[]> {
  const { transaction, bindsSecrets } = draft;
  const warn = (message: string) => void draft.warnings.push(message);
  const { author, rules } = writing;
  const changes = describeChanges(draft, rules);
  if (changes.length === 0) return changes;

  await writeItems(draft, writing);
  for (const { section, before, after } of draft.edits) {
    await rulesOf(rules, section).onSave?.({ transaction, author, before, after, bindsSecrets, warn });
  }
  await transaction.installation.updateMany({
    data: { configVersion: draft.base.version + 1, settings: JSON.stringify(draft.settings) },
  });
  await logChanges(transaction, changes, writing);
  return changes;
}

async function logChanges(
  transaction: Transaction,
  changes: ConfigChange[],
  { author, time, sealKeys }: Writing,
): Promise<void> {
  const records = changes.map((change) => ({
    ...change,
    id: newId(),
    time: time.toISOString(),
    actor: author.actor,
    before: change.before && stringifyJson(change.before),
    after: change.after && stringifyJson(change.after),
    changed: writeChanged(change.changed, author.makers),
  }));
  await appendChanges(transaction, sealKeys, records);
}

async function writeItems({ transaction, edits, base }: Draft, { time, rules, cipher }: Writing): Promise<void> {
  for (const section of SECTION_NAMES) {
    const names = edits.filter((edit) => edit.section === section && edit.before).map((edit) => edit.name);
    if (names.length > 0)
      await transaction.$executeRaw`DELETE FROM resources WHERE section = ${section} AND name = ANY(${names})`;
  }
  const rows = edits.flatMap(({ section, name, after }) => {
    if (!after) return [];
    const { visible, secrets } = splitSecrets(after, rules[section].secrets);
    const sealed = secrets.length > 0 ? cipher.encrypt(stringifyJson(secrets), secretsContext(section, name)) : null;
    return {
      section,
      name,
      spec: stringifyJson(visible),
      secrets: sealed,
      revision: base.version + 1,
      updatedAt: time,
    };
  });
  await transaction.resource.createMany({ data: rows });
}

function describeChanges({ edits, notes, base, settings }: Draft, rules: AllSectionRules): ConfigChange[] {
  const changes = edits.map(({ section, name, before, after }): ConfigChange => ({
    section,
    name,
    action: !before ? "create" : after ? "update" : "delete",
    before: before ? withoutSecrets(rules, section, before) : null,
    after: after ? withoutSecrets(rules, section, after) : null,
    changed: before && after ? differingPaths(before, after) : [],
  }));
  const changed = differingPaths(base.settings, settings);
  if (changed.length > 0) {
    changes.push({
      section: "settings",
      name: "settings",
      action: "update",
      before: base.settings,
      after: settings,
      changed,
    });
  }
  return [...changes, ...notes];
}
