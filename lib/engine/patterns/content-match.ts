import { getOwn, isJsonObject, stringifyJson, type Json } from "@/lib/contracts/json";
import { leavesOf } from "@/lib/engine/compare";

/**
 * Compiles `key contains text`, `key=value` or `key`. Throws if it is none of them.
 * `broad` is for rules that refuse, which a change of shape must not dodge: any item of a list can match, and
 * `contains` searches the whole payload when the key is absent.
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
  const unquoted = /^(["'])(.+)\1$/.exec(wanted)?.[2];
  // Mail reaches an address in any case.
  const fold = (text: string) => (broad && wanted.includes("@") ? text.toLowerCase() : text);
  const spellings = (unquoted ? [wanted, unquoted] : [wanted]).map(fold);
  const textOf = (value: Json) => fold(typeof value === "string" ? value : stringifyJson(value));

  function equals(value: Json): boolean {
    if (typeof value === "number") return wanted !== "" && value === Number(unquoted ?? wanted);
    return spellings.includes(textOf(value)) || (broad && Array.isArray(value) && value.some(equals));
  }
  function contains(value: Json): boolean {
    const holds = (text: string) => spellings.some((spelling) => text.includes(spelling));
    // In the JSON text, a string's quotes and line breaks are escaped.
    return holds(textOf(value)) || (typeof value !== "string" && leavesOf(value).map(fold).some(holds));
  }

  return (payload) => {
    const whole = lookUp(payload, [key], broad);
    const values = whole.length > 0 ? whole : lookUp(payload, path, broad);
    if (!operator) return values.length > 0;
    if (isEquality) return values.some(equals);
    return values.length === 0 ? broad && contains(payload) : values.some(contains);
  };
}

function lookUp(payload: Json, path: readonly string[], intoLists: boolean): Json[] {
  const step = (value: Json, key: string): Json[] => {
    if (Array.isArray(value) && !/^\d+$/.test(key)) return intoLists ? value.flatMap((item) => step(item, key)) : [];
    const found = Array.isArray(value) ? value[Number(key)] : isJsonObject(value) ? getOwn(value, key) : undefined;
    return found === undefined ? [] : [found];
  };
  return path.reduce((values, key) => values.flatMap((value) => step(value, key)), [payload]);
}
