import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";

const EMPTY_OF_TYPE = new Map<Json | undefined, Json>([
  ["number", 0],
  ["integer", 0],
  ["boolean", false],
  ["array", []],
  ["object", {}],
]);

const firstOf = (list: Json | undefined) => (Array.isArray(list) ? list[0] : undefined);

export function parametersOf({ properties, required }: JsonObject) {
  return Object.entries(isJsonObject(properties) ? properties : {}).map(([name, schema]) => ({
    name,
    schema: isJsonObject(schema) ? schema : {},
    required: Array.isArray(required) && required.includes(name),
  }));
}

/** A start for a tool's input: its required parameters, and those with an example. */
export function exampleInput(inputSchema: JsonObject): JsonObject {
  const wanted = parametersOf(inputSchema).filter(({ schema, required }) => required || schema.examples);
  const valueOf = (schema: JsonObject) =>
    firstOf(schema.examples) ?? schema.default ?? firstOf(schema.enum) ?? EMPTY_OF_TYPE.get(schema.type) ?? "";
  return Object.fromEntries(wanted.map(({ name, schema }) => [name, valueOf(schema)]));
}
