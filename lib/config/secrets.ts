import { joinPath, type Issue } from "@/lib/contracts/errors";
import { canonicalJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { expand, valueAt, withValueAt, type Path } from "./paths";
import { oncePer } from "./snapshot";

export type SecretEntry = [path: Path, value: Json];

const isMap = (pattern: string) => pattern.endsWith(".*");

export function splitSecrets(spec: JsonObject, patterns: readonly string[] = []) {
  let visible = spec;
  const secrets: SecretEntry[] = [];
  for (const pattern of patterns) {
    for (const path of expand(spec, pattern.split("."))) {
      const value = valueAt(spec, path);
      if (value === undefined) continue;
      secrets.push([path, value]);
      visible = withValueAt(visible, path, isMap(pattern) ? null : undefined);
    }
  }
  return { visible, secrets };
}

/** The secrets that have a value. */
export function secretTexts(spec: JsonObject, patterns: readonly string[] = []): { path: Path; text: string }[] {
  return patterns
    .flatMap((pattern) => expand(spec, pattern.split(".")))
    .flatMap((path) => {
      const text = valueAt(spec, path);
      return typeof text === "string" ? { path, text } : [];
    });
}

export function joinSecrets(visible: JsonObject, secrets: readonly SecretEntry[]): JsonObject {
  return secrets.reduce((spec, [path, value]) => withValueAt(spec, path, value), visible);
}

/**
 * Puts stored secrets back where `given` has null and, if `keepUnmentioned`, where it says nothing.
 * A null with nothing behind it is a problem: a credential would silently go missing.
 */
export function restoreSecrets(
  given: JsonObject,
  previous: JsonObject | undefined,
  patterns: readonly string[],
  keepUnmentioned: boolean,
): { restored: JsonObject; issues: Issue[] } {
  let restored = given;
  const issues: Issue[] = [];
  const now = splitSecrets(given, patterns).visible;
  const before = previous && splitSecrets(previous, patterns).visible;
  for (const pattern of patterns) {
    const parts = pattern.split(".");
    for (const path of keepUnmentioned ? expand(given, isMap(pattern) ? parts.slice(0, -1) : parts) : []) {
      const earlier = valueAt(given, path) === undefined ? counterpart(path, now, before) : undefined;
      // A bearer token does not carry over to a block that has become `type: mtls`.
      const typeAt = (root: JsonObject | undefined, at: Path) => valueAt(root, [...at.slice(0, -1), "type"]);
      if (earlier?.isCertain && typeAt(given, path) === typeAt(previous, earlier.path)) {
        restored = withValueAt(restored, path, valueAt(previous, earlier.path));
      }
    }
    for (const path of expand(given, parts).filter((each) => valueAt(given, each) === null)) {
      const stored = valueAt(previous, counterpart(path, now, before).path);
      if (stored === undefined)
        issues.push({ path: joinPath(...path), message: "No value is stored here yet: give one" });
      else restored = withValueAt(restored, path, stored);
    }
  }
  return { restored, issues };
}

/** The same place in the previous form, where a list's items may have stood in another order. */
function counterpart(path: Path, now: JsonObject, before: JsonObject | undefined): { path: Path; isCertain: boolean } {
  const found: string[] = [];
  let isCertain = true;
  path.forEach((key, depth) => {
    const [list, earlierList] = [valueAt(now, path.slice(0, depth)), valueAt(before, found)];
    if (!Array.isArray(list) || !Array.isArray(earlierList)) return void found.push(key);
    const id = valueAt(list, [key, "id"]);
    isCertain &&= id !== undefined;
    const index =
      id === undefined
        ? matchByLooks(list, Number(key), earlierList)
        : earlierList.findIndex((item) => valueAt(item, ["id"]) === id);
    found.push(String(index));
  });
  return { path: found, isCertain };
}

const looksOf = oncePer((list: Json[]) => list.map(canonicalJson));

/** Which earlier item an item without an id is: the one that looks the same, or the one that it replaced. Else -1. */
function matchByLooks(list: Json[], index: number, earlierList: Json[]): number {
  const [looks, earlier] = [looksOf(list), looksOf(earlierList)];
  const own = looks[index] ?? "";
  const first = earlier.indexOf(own);
  if (first !== -1 && first === earlier.lastIndexOf(own)) return first;
  const wasReplaced = earlier[index] === own || !looks.includes(earlier[index] ?? "");
  return looks.length === earlier.length && wasReplaced ? index : -1;
}
