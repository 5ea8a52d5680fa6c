import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";

/** One constraint of a schema, in the terms of JSON Schema 2020-12. `at` is where the server wrote it. */
export type Keyword = { readonly name: string; readonly at: readonly string[] } & (
  | { readonly kind: "assertion"; readonly value: Json }
  /** `key` is its name or index, where the keyword holds several. */
  | { readonly kind: "subschema"; readonly value: Json; readonly key?: string }
  | { readonly kind: "reference"; readonly value: string }
  | { readonly kind: "unreadable"; readonly reason: string }
);

const TYPES: readonly Json[] = ["null", "boolean", "object", "array", "number", "integer", "string"];
const isNumber = (value: Json) => Number.isFinite(value);
const isNames = (value: Json) => Array.isArray(value) && value.every((name) => typeof name === "string");
const each = <Value>(names: string, value: Value) => names.split(" ").map((name) => [name, value] as const);

/** What the value of each keyword that holds no schema must be. */
const ASSERTIONS = new Map<string, readonly [string, (value: Json) => boolean]>([
  ...each("minimum maximum exclusiveMinimum exclusiveMaximum", ["a number", isNumber] as const),
  ...each("minLength maxLength minItems maxItems minProperties maxProperties minContains maxContains", [
    "a count",
    (value: Json) => Number.isInteger(value) && Number(value) >= 0,
  ] as const),
  ["multipleOf", ["a positive number", (value) => isNumber(value) && Number(value) > 0]],
  ["type", ["a JSON type", (value) => [value].flat().length > 0 && [value].flat().every((one) => TYPES.includes(one))]],
  ["enum", ["a list of values", (value) => Array.isArray(value) && value.length > 0]],
  ["const", ["a value", () => true]],
  ["required", ["a list of names", isNames]],
  ["pattern", ["a string", (value) => typeof value === "string"]],
  ["uniqueItems", ["true or false", (value) => typeof value === "boolean"]],
  ["dependentRequired", ["a map of lists", (value) => isJsonObject(value) && Object.values(value).every(isNames)]],
]);

/** How each keyword holds its schemas. */
export const HOLDERS = new Map<string, "one" | "list" | "map">([
  ...each("not if then else items contains propertyNames", "one" as const),
  ...each("additionalProperties unevaluatedProperties unevaluatedItems", "one" as const),
  ...each("allOf anyOf oneOf prefixItems", "list" as const),
  ...each("properties patternProperties dependentSchemas", "map" as const),
]);

const REFERENCES = ["$ref", "$dynamicRef", "$recursiveRef"];

function* read(name: string, value: Json, written: string): Generator<Keyword> {
  const at = [written];
  const unreadable = (wanted: string): Keyword => ({ kind: "unreadable", name, at, reason: `it is not ${wanted}` });
  const [wanted, fits] = ASSERTIONS.get(name) ?? [];
  const holds = HOLDERS.get(name);
  if (wanted) yield fits?.(value) ? { kind: "assertion", name, at, value } : unreadable(wanted);
  else if (REFERENCES.includes(name))
    yield typeof value === "string" ? { kind: "reference", name, at, value } : unreadable("a string");
  else if (holds === "one") yield { kind: "subschema", name, at, value };
  else if (holds) {
    // Some languages write an empty map as an empty list.
    const isEmpty = Array.isArray(value) && value.length === 0;
    const fitsList = Array.isArray(value) && !(isEmpty && name.endsWith("Of") && name !== "allOf");
    if (holds === "list" ? !fitsList : !isJsonObject(value) && !isEmpty)
      return yield unreadable(`a ${holds} of schemas`);
    for (const [key, member] of Object.entries(value as JsonObject))
      yield { kind: "subschema", name, at: [written, key], key, value: member };
  }
}

/** Drafts 3 to 7 have one keyword for what are now two. */
function* dependencies(all: JsonObject): Generator<Keyword> {
  const isSchema = ([, value]: [string, Json]) => isJsonObject(value) || typeof value === "boolean";
  const entries = Object.entries(all);
  const names = entries.filter((entry) => !isSchema(entry)).map(([key, value]) => [key, [value].flat()]);
  yield* read("dependentSchemas", Object.fromEntries(entries.filter(isSchema)), "dependencies");
  if (names.length > 0) yield* read("dependentRequired", Object.fromEntries(names), "dependencies");
}

/** The name and value that a member of a schema has in 2020-12. Undefined when it says nothing by itself. */
function modernForm(schema: JsonObject, name: string, value: Json): [string, Json] | undefined {
  switch (name) {
    // Draft 4 and OpenAPI 3.0 make a bound exclusive with a flag.
    case "minimum":
      return [schema.exclusiveMinimum === true ? "exclusiveMinimum" : name, value];
    case "maximum":
      return [schema.exclusiveMaximum === true ? "exclusiveMaximum" : name, value];
    // In draft 3 and in OpenAPI's parameters, `required` is a flag, which the parent reads.
    case "exclusiveMinimum":
    case "exclusiveMaximum":
    case "required":
      return typeof value === "boolean" ? undefined : [name, value];
    case "items":
      return [Array.isArray(value) ? "prefixItems" : name, value];
    case "additionalItems":
      return Array.isArray(schema.items) ? ["items", value] : undefined;
    case "type":
      return [value].flat().includes("any") ? undefined : [name, value];
    case "divisibleBy":
      return ["multipleOf", value];
    case "extends":
      return ["allOf", [value].flat()];
    case "disallow":
      return ["not", { type: value }];
    default:
      return [name, value];
  }
}

/** A schema's own constraints, whichever draft or dialect they are written in. Annotations are left out. */
export function* keywordsOf(schema: JsonObject): Generator<Keyword> {
  for (const [written, value] of Object.entries(schema)) {
    // Some languages write what is unset as null.
    if (value === null && written !== "const") continue;
    const modern = modernForm(schema, written, value);
    if (written !== "dependencies") yield* modern ? read(...modern, written) : [];
    else yield* isJsonObject(value) ? dependencies(value) : read("dependentSchemas", value, written);
  }
  const fields = Object.entries(isJsonObject(schema.properties) ? schema.properties : {});
  const flagged = fields.filter(([, field]) => isJsonObject(field) && field.required === true).map(([name]) => name);
  if (flagged.length > 0) yield* read("required", flagged, "properties");
}

/** OpenAPI's way, and Swagger's, to allow null besides. */
export const isNullable = (schema: JsonObject) => schema.nullable === true || schema["x-nullable"] === true;
