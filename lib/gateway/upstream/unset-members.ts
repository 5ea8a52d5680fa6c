import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";

/** Where the protocol's own objects are within a result. Anything else, such as `structuredContent`, is the tool's data. */
const OWN_OBJECTS = new Set(["content", "contents", "messages", "resource", "annotations", "completion"]);
const REQUIRED_LISTS = new Set(["content", "contents", "messages", "values"]);

function mended(value: Json): Json {
  if (isJsonObject(value)) return withoutUnset(value);
  if (!Array.isArray(value)) return value;
  const items = value.map(mended);
  return items.some((item, at) => item !== value[at]) ? items : value;
}

/**
 * Some languages write an unset member or an empty list as null. Some clients take that, and others refuse the whole
 * result of a call that has run. Gives the same object if there is nothing to mend.
 */
export function withoutUnset(object: JsonObject): JsonObject {
  let copy: JsonObject | undefined;
  for (const key in object) {
    const value = object[key] as Json;
    if (value === null) {
      copy ??= { ...object };
      if (REQUIRED_LISTS.has(key)) copy[key] = [];
      else Reflect.deleteProperty(copy, key);
    } else if (OWN_OBJECTS.has(key)) {
      const member = mended(value);
      if (member !== value) (copy ??= { ...object })[key] = member;
    }
  }
  return copy ?? object;
}
