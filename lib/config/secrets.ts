import { joinPath, type Issue } from "@/lib/contracts/errors";
import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import { expand, valueAt, withValueAt, type Path } from "./paths";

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
  for (const pattern of patterns) {
    const parts = pattern.split(".");
    for (const path of expand(given, isMap(pattern) ? parts.slice(0, -1) : parts)) {
      const stored = valueAt(previous, counterpart(path, given, previous));
      const isUnmentioned = valueAt(given, path) === undefined;
      if (isUnmentioned && keepUnmentioned && sameKind(path, given, previous))
        restored = withValueAt(restored, path, stored);
    }
    for (const path of expand(given, parts).filter((each) => valueAt(given, each) === null)) {
      const stored = valueAt(previous, counterpart(path, given, previous));
      if (stored === undefined)
        issues.push({ path: joinPath(...path), message: "No value is stored here yet: give one" });
      else restored = withValueAt(restored, path, stored);
    }
  }
  return { restored, issues };
}

/** The same place in the previous form. A list's items are matched by `id`, since they may have moved. */
function counterpart(path: Path, given: JsonObject, previous: JsonObject | undefined): Path {
  const found: string[] = [];
  path.forEach((key, depth) => {
    const list = valueAt(previous, found);
    const id = valueAt(given, [...path.slice(0, depth + 1), "id"]);
    const isMatchedById = Array.isArray(list) && id !== undefined;
    found.push(isMatchedById ? String(list.findIndex((item) => isJsonObject(item) && item.id === id)) : key);
  });
  return found;
}

/** A bearer token does not carry over to a block that has become `type: mtls`. */
function sameKind(path: Path, given: JsonObject, previous: JsonObject | undefined): boolean {
  const typePath = [...path.slice(0, -1), "type"];
  return valueAt(given, typePath) === valueAt(previous, counterpart(typePath, given, previous));
}
