import { joinPath } from "@/lib/contracts/errors";
import { canonicalJson, getOwn, isJsonObject, setOwn, type Json, type JsonObject } from "@/lib/contracts/json";

export type Path = readonly string[];

const isContainer = (value: unknown): value is JsonObject => isJsonObject(value) || Array.isArray(value);

export function valueAt(root: Json | undefined, path: Path): Json | undefined {
  return path.reduce<Json | undefined>((value, key) => (isContainer(value) ? getOwn(value, key) : undefined), root);
}

/** A copy with `value` at `path`, or without the key for undefined. Unchanged when the path's parent is missing. */
export function withValueAt<Root extends Json>(root: Root, [key, ...rest]: Path, value: Json | undefined): Root {
  if (key === undefined || !isContainer(root)) return root;
  const child = getOwn(root, key);
  if (rest.length > 0 && child === undefined) return root;
  const copy = (Array.isArray(root) ? [...root] : { ...root }) as JsonObject;
  const next = rest.length > 0 ? withValueAt(child as Json, rest, value) : value;
  if (next === undefined) Reflect.deleteProperty(copy, key);
  else setOwn(copy, key, next);
  return copy as Root;
}

/** The paths that a pattern stands for: each `*` becomes the keys that exist there. */
export function expand(root: Json | undefined, pattern: Path): Path[] {
  const [key, ...rest] = pattern;
  if (key === undefined) return [[]];
  if (!isContainer(root)) return [];
  const keys = key === "*" ? Object.keys(root) : [key];
  return keys.flatMap((each) => expand(getOwn(root, each), rest).map((tail) => [each, ...tail]));
}

export function withoutPaths(root: JsonObject, paths: readonly string[]): JsonObject {
  return paths.reduce((rest, path) => withValueAt(rest, path.split("."), undefined), root);
}

/** The dotted paths at which two values differ. */
export function differingPaths(before: Json | undefined, after: Json | undefined, path = ""): string[] {
  if (!isContainer(before) || !isContainer(after) || Array.isArray(before) !== Array.isArray(after)) {
    const same = (before === undefined) === (after === undefined) && canonicalJson(before) === canonicalJson(after);
    return same ? [] : [path];
  }
  const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...keys].flatMap((key) => differingPaths(getOwn(before, key), getOwn(after, key), joinPath(path, key)));
}

/** JSON Merge Patch (RFC 7396). */
export function mergePatch(target: Json | undefined, patch: Json): Json {
  if (!isJsonObject(patch)) return patch;
  const merged = isJsonObject(target) ? { ...target } : {};
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) Reflect.deleteProperty(merged, key);
    else setOwn(merged, key, mergePatch(getOwn(merged, key), value));
  }
  return merged;
}
