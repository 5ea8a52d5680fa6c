import { getOwn, isJsonObject, RawNumber, type Json } from "@/lib/contracts/json";

export function jsonEquals(a: Json | undefined, b: Json | undefined): boolean {
  return a === b || differences(a, b, 1).length === 0;
}

/** JSON pointers to where two values differ, up to `limit` of them. */
export function differences(before: Json | undefined, after: Json | undefined, limit: number): string[] {
  const pointers: string[] = [];
  const path: (string | number)[] = [];

  function step(key: string | number, a: Json | undefined, b: Json | undefined): void {
    if (a === b || pointers.length >= limit) return;
    path.push(key);
    compare(a, b);
    path.pop();
  }

  function compare(a: Json | undefined, b: Json | undefined): void {
    if (Array.isArray(a) && Array.isArray(b)) {
      for (let index = 0; index < Math.max(a.length, b.length); index++) step(index, a[index], b[index]);
    } else if (isJsonObject(a) && isJsonObject(b)) {
      for (const key of Object.keys(a)) step(key, a[key], getOwn(b, key));
      for (const key of Object.keys(b)) if (!Object.hasOwn(a, key)) step(key, undefined, b[key]);
    } else if (a !== b && !(a instanceof RawNumber && b instanceof RawNumber && a.text === b.text)) {
      pointers.push(toPointer(path));
    }
  }

  compare(before, after);
  return pointers;
}

export function toPointer(path: readonly (string | number)[]): string {
  return path.map((key) => `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

export function fromPointer(pointer: string): string[] {
  return pointer
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** Every string and number in a value, as text. */
export function leavesOf(value: Json, leaves: string[] = []): string[] {
  if (Array.isArray(value)) for (const item of value) leavesOf(item, leaves);
  else if (isJsonObject(value)) for (const member of Object.values(value)) leavesOf(member, leaves);
  else if (value !== null && typeof value !== "boolean") leaves.push(String(value));
  return leaves;
}
