import { getOwn, isJsonObject, stringifyJson, type Json } from "@/lib/contracts/json";
import { leavesOf } from "@/lib/engine/compare";

/**
 * Compiles `key contains text`, `key=value` or `key`. Throws if it is none of them.
 * With `broad`, `contains` searches the whole payload when the key is absent, so renaming a field dodges nothing.
 */
export function compileContentMatch(source: string, broad = false): (payload: Json) => boolean {
  const operator = / contains(?: |$)/.exec(source) ?? /=/.exec(source);
  const key = source.slice(0, operator?.index).trim();
  const wanted = operator ? source.slice(operator.index + operator[0].length).trim() : "";
  const isEquality = operator?.[0] === "=";
  const isMistyped =
    /[!<>~]$/.test(key) || (isEquality && wanted.startsWith("=")) || (!operator && /[<>]|\s\S+\s/.test(key));
  if (key === "" || isMistyped || (operator && !isEquality && wanted === "")) {
    throw new Error("Write `key contains text`, `key=value` or `key`. For anything else, use `when`");
  }

  const path = key.split(".");
  return (payload) => {
    const value = lookUp(payload, [key]) !== undefined ? lookUp(payload, [key]) : lookUp(payload, path);
    if (!operator) return value !== undefined;
    if (isEquality) return value !== undefined && equals(value, wanted);
    return value === undefined ? broad && contains(payload, wanted) : contains(value, wanted);
  };
}

function lookUp(payload: Json, path: readonly string[]): Json | undefined {
  return path.reduce<Json | undefined>((value, key) => {
    if (Array.isArray(value)) return /^\d+$/.test(key) ? value[Number(key)] : undefined;
    return isJsonObject(value) ? getOwn(value, key) : undefined;
  }, payload);
}

function equals(value: Json, wanted: string): boolean {
  if (typeof value === "number") return wanted !== "" && value === Number(wanted);
  return (typeof value === "string" ? value : stringifyJson(value)) === wanted;
}

function contains(value: Json, wanted: string): boolean {
  if (typeof value === "string") return value.includes(wanted);
  return stringifyJson(value).includes(wanted) || leavesOf(value).some((leaf) => leaf.includes(wanted));
}
