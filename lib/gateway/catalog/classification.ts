import type { JsonObject } from "@/lib/contracts/json";
import type { Classification } from "@/lib/contracts/gateway/tools";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";

const BY_STRICTNESS: readonly Classification[] = ["READ", "WRITE", "DESTRUCTIVE"];

export function classify(definition: JsonObject): Classification {
  const { readOnlyHint, destructiveHint } = objectOrEmpty(definition.annotations);
  return readOnlyHint === true ? "READ" : destructiveHint === true ? "DESTRUCTIVE" : "WRITE";
}

/** Of two classifications that came from annotations. */
export function stricter(one: Classification, other: Classification): Classification {
  return BY_STRICTNESS.indexOf(one) >= BY_STRICTNESS.indexOf(other) ? one : other;
}
