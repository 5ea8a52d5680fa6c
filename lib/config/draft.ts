import type { ConfigChange } from "@/lib/contracts/audit";
import { SECTIONS, type SectionName, type SpecOf } from "@/lib/contracts/config/document";
import { GatehouseError, issuesOf, joinPath, type Issue } from "@/lib/contracts/errors";
import { isJsonObject, parseJson, stringifyJson, type JsonObject } from "@/lib/contracts/json";
import { settingsSchema, type Settings } from "@/lib/contracts/config/settings";
import type { Transaction } from "@/lib/platform/database";
import { describeItem, itemsOf, nameIn, rulesOf, specOf, withoutReadOnly, type Item } from "./items";
import { differingPaths } from "./paths";
import { looksUnfilled, readNewSecrets, readSecret } from "./placeholders";
import { restoreSecrets, secretTexts } from "./secrets";
import type { AllSectionRules } from "./section-rules";
import type { Snapshot } from "./snapshot";

export interface Edit {
  readonly section: SectionName;
  readonly name: string;
  readonly before: JsonObject | undefined;
  readonly after: JsonObject | undefined;
  /** Where the item stands in the request, for the paths of its problems. */
  readonly path: string;
}

/** A configuration change being put together. Nothing is written until all of it has been checked. */
export class Draft {
  readonly issues: Issue[] = [];
  readonly warnings: string[] = [];
  /** Change-log entries for what is kept outside the sections, such as keys. */
  readonly notes: ConfigChange[] = [];
  settings: Settings;
  readonly #edits = new Map<string, Edit>();
  readonly #paths = new Map<string, string>();
  readonly #refused = new Set<string>();
  readonly #givenSecrets = new Map<string, Set<string>>();

  constructor(
    /** The configuration before this change. */
    readonly base: Snapshot,
    readonly transaction: Transaction,
    readonly rules: AllSectionRules,
  ) {
    this.settings = base.settings;
  }

  get edits(): Edit[] {
    return [...this.#edits.values()];
  }

  /** A change cannot lift the setting for itself. */
  get bindsSecrets(): boolean {
    return this.base.settings.bind_secrets || this.settings.bind_secrets;
  }

  /** The item as this draft has it so far, with its secrets. */
  get<Section extends SectionName>(section: Section, name: string): SpecOf<Section> | undefined {
    const edit = this.#edits.get(keyOf(section, name));
    return (edit ? edit.after : this.#stored(section, name)) as SpecOf<Section> | undefined;
  }

  /** Where the request has this item, changed or not. */
  pathOf(section: SectionName, name: string): string | undefined {
    return this.#paths.get(keyOf(section, name));
  }

  /** Whether the request has this item in a form with problems. Naming it is then no second problem. */
  isRefused(section: SectionName, name: string): boolean {
    return this.#refused.has(keyOf(section, name));
  }

  /** The secret values that the request itself holds for this item, trimmed. */
  givenSecrets(section: SectionName, name: string): ReadonlySet<string> {
    return this.#givenSecrets.get(keyOf(section, name)) ?? new Set();
  }

  /**
   * `put`, for an item that someone sent. The secrets in `sent`, the part of it that is theirs, are known to them, and
   * so may go to a new place.
   */
  submit(section: SectionName, given: unknown, path = "", sent: unknown = given): void {
    this.put(section, given, path);
    const rules = rulesOf(this.rules, section);
    const name = nameIn(section, given) ?? "";
    const secrets = isJsonObject(sent) ? secretTexts(sent, rules.secrets) : [];
    const values = secrets.flatMap(({ path: at, text }) => [text, readSecret(text, at, rules).value]);
    this.#givenSecrets.set(keyOf(section, name), new Set(values.map((value) => value.trim())));
    for (const { path: at } of secrets.filter((each) => looksUnfilled(each.text, each.path, rules))) {
      const secret = `The secret ${joinPath(...at)} of the ${describeItem(section, name)}`;
      this.warnings.push(`${secret} looks like a placeholder that was not filled in. Its text is used as it stands`);
    }
  }

  /** Creates or replaces an item. Its problems go to `issues` and refuse the whole change. */
  put(section: SectionName, given: unknown, path = ""): void {
    if (!isJsonObject(given)) return void this.issues.push({ path, message: "Expected an object" });
    const rules = rulesOf(this.rules, section);
    const name = nameIn(section, given) ?? "";
    const previous = this.get(section, name) as JsonObject | undefined;
    const keepsSecrets = previous !== undefined && (rules.keepsSecrets?.(given, previous) ?? true);
    const written = withoutReadOnly(this.rules, section, given);
    const kept = restoreSecrets(written, previous, rules.secrets ?? [], keepsSecrets);
    const { read: restored, issues: placeholders } = readNewSecrets(kept.restored, previous, rules);
    const issues = [...kept.issues, ...placeholders];

    const parsed = SECTIONS[section].schema.safeParse(restored);
    const fresh = parsed.success
      ? droppedKeys(restored, parsed.data as JsonObject)
      : issuesOf(parsed.error).filter((each) => !issues.some((known) => known.path === each.path));
    for (const issue of [...issues, ...fresh]) this.issues.push({ ...issue, path: joinPath(path, issue.path) });
    if (!parsed.success || issues.length + fresh.length > 0) return void this.#refused.add(keyOf(section, name));

    const spec = parsed.data as JsonObject;
    // Through JSON, so that it is exactly what will be read back.
    const after = parseJson(stringifyJson(rules.prepare?.(spec, previous) ?? spec)) as JsonObject;
    this.#paths.set(keyOf(section, name), path);
    this.#record(section, name, after, path);
  }

  remove(section: SectionName, name: string, path = ""): void {
    this.expect(section, name);
    this.#record(section, name, undefined, path);
  }

  /** Throws unless the item exists and, when a revision is given, is still at it. */
  expect(section: SectionName, name: string, revision?: number): void {
    if (!this.get(section, name)) throw new GatehouseError("not_found", `There is no ${describeItem(section, name)}`);
    if (revision !== undefined && revision !== itemsOf(this.base, section).get(name)?.revision) {
      throw new GatehouseError("conflict", `Someone else changed the ${describeItem(section, name)} since you read it`);
    }
  }

  /** Settings that `given` leaves out stay as they are. */
  putSettings(given: unknown, path = ""): void {
    const parsed = settingsSchema.safeParse(isJsonObject(given) ? { ...this.settings, ...given } : given);
    if (parsed.success) this.settings = parsed.data;
    else this.issues.push(...issuesOf(parsed.error, path));
  }

  /** The configuration as it will be. Its keys are still those from before the change. */
  result(time: Date): Snapshot {
    const version = this.base.version + 1;
    const sections: Partial<Record<SectionName, Map<string, Item>>> = {};
    for (const { section, name, after } of this.#edits.values()) {
      const items = (sections[section] ??= new Map(itemsOf(this.base, section)));
      if (after) items.set(name, { ...after, revision: version, updated_at: time.toISOString() });
      else items.delete(name);
    }
    return { ...this.base, ...sections, version, settings: this.settings } as Snapshot;
  }

  #stored(section: SectionName, name: string): JsonObject | undefined {
    const item = itemsOf(this.base, section).get(name);
    return item && specOf(item);
  }

  #record(section: SectionName, name: string, after: JsonObject | undefined, path: string): void {
    const before = this.#stored(section, name);
    if (differingPaths(before, after).length === 0) this.#edits.delete(keyOf(section, name));
    else this.#edits.set(keyOf(section, name), { section, name, before, after, path });
  }
}

const keyOf = (section: SectionName, name: string) => `${section}/${name}`;

/** zod leaves a `__proto__` key out of a map without a word. */
function droppedKeys(given: JsonObject, parsed: JsonObject): Issue[] {
  return differingPaths(given, parsed)
    .filter((path) => path.endsWith(".__proto__"))
    .map((path) => ({ path, message: "This name cannot be used here" }));
}
