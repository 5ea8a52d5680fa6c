import { canonicalJson, getOwn, isJsonObject } from "@/lib/contracts/json";

export interface Difference {
  path: string;
  /** `undefined` where the value is absent. */
  before: unknown;
  after: unknown;
}

/** The members of an object, or of a list that holds objects. A list of plain values is compared whole. */
function membersOf(value: unknown): Record<string, unknown> | undefined {
  if (isJsonObject(value)) return value;
  return Array.isArray(value) && value.some(isJsonObject) ? Object.fromEntries(value.entries()) : undefined;
}

/** The deepest places at which two JSON values differ. */
export function differences(before: unknown, after: unknown, path = ""): Difference[] {
  const bothPresent = before !== undefined && after !== undefined;
  const old = before === undefined ? {} : membersOf(before);
  const next = after === undefined ? {} : membersOf(after);
  const keys = Object.keys({ ...old, ...next });
  const sameKind = !bothPresent || Array.isArray(before) === Array.isArray(after);
  if (old && next && sameKind && keys.length > 0) {
    return keys.flatMap((key) => differences(getOwn(old, key), getOwn(next, key), path ? `${path}.${key}` : key));
  }
  const same = bothPresent ? canonicalJson(before) === canonicalJson(after) : before === after;
  return same ? [] : [{ path, before, after }];
}
