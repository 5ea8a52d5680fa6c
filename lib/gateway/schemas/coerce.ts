import { isJsonObject, parseJson, RawNumber, setOwn, type Json, type JsonObject } from "@/lib/contracts/json";
import { ANYTHING, expectedWithin, TYPE, typeOf, typesOf, type Expected } from "./expected";
import type { Part } from "./read-schema";

/**
 * The input with each value in a type that its place takes, where the value spells one. A value whose own type may
 * stand there is never touched, and neither is one that spells nothing, such as a token.
 */
export function coerceInput(root: Part, input: JsonObject): JsonObject {
  return coerceMembers(root, input, 1);
}

function coerce(expected: Expected, given: Json, depth: number): Json {
  if (expected === ANYTHING) return given;
  const types = typesOf(expected);
  const value = types & typeOf(given) ? given : converted(given, types, depth);
  if (isJsonObject(value)) return coerceMembers(expected, value, depth + 1);
  if (!Array.isArray(value)) return value;
  const at = expectedWithin(expected, value);
  const items = value.map((item, index) => coerce(at(index), item, depth + 1));
  return items.every((item, index) => item === value[index]) ? value : items;
}

function coerceMembers(expected: Expected, object: JsonObject, depth: number): JsonObject {
  const at = expectedWithin(expected, object);
  let copy: JsonObject | undefined;
  for (const [key, given] of Object.entries(object)) {
    const value = given === undefined ? given : coerce(at(key), given, depth);
    if (value !== given) setOwn((copy ??= { ...object }), key, value);
  }
  return copy ?? object;
}

function converted(given: Json, types: number, depth: number): Json {
  const isNumber = typeof given === "number" || given instanceof RawNumber;
  if (typeof given !== "string") {
    const takesNumbers = isNumber && types & (TYPE.integer | TYPE.fraction);
    return (isNumber || typeof given === "boolean") && types & TYPE.string && !takesNumbers ? String(given) : given;
  }
  const spelled = jsonIn(given, depth);
  return spelled !== undefined && types & typeOf(spelled) ? spelled : given;
}

/** Long integers keep their digits, and the whole input stays within the limit of nesting. */
function jsonIn(text: string, depth: number): Json | undefined {
  const trimmed = text.trim();
  if (/^(?:true|false)$/i.test(trimmed)) return trimmed.length === "true".length;
  if (!/^(?:null$|[[{\d-])/.test(trimmed)) return undefined;
  try {
    const value = parseJson(trimmed, -depth);
    return value instanceof RawNumber && !Number.isFinite(value.valueOf()) ? undefined : value;
  } catch {
    return undefined;
  }
}
