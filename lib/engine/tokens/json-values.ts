import { isJsonObject, parseJson, type Json } from "@/lib/contracts/json";

export const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const OTHER_JSON = /^(?:[[{]|(?:true|false|null)$)/;

/** Whether a string with this text could be taken for a number, a list or the like, once its quotes are gone. */
export const looksLikeJson = (text: string) => NUMBER.test(text) || OTHER_JSON.test(text);

/** The number, list, object or word that a text is the JSON of. */
export function jsonIn(text: string): Json | undefined {
  try {
    return looksLikeJson(text) ? parseJson(text) : undefined;
  } catch {
    return undefined;
  }
}

/** For each scalar of a payload that `looksLikeJson`: true if it is a number or a word anywhere, false if only a string. */
export function typesOfScalars(value: Json, types = new Map<string, boolean>()): Map<string, boolean> {
  if (Array.isArray(value)) for (const item of value) typesOfScalars(item, types);
  else if (isJsonObject(value)) for (const member of Object.values(value)) typesOfScalars(member, types);
  else if (typeof value !== "string") types.set(String(value), true);
  else if (looksLikeJson(value) && !types.has(value)) types.set(value, false);
  return types;
}
