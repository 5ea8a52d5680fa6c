// Some clients compile every output schema with Ajv as they list, and lose all tools to one that does not compile.
// Compiling thousands here would hold up calls, so this looks for what Ajv refuses.
import { Ajv } from "ajv";
import { getOwn, isJsonObject, RawNumber, type Json, type JsonObject } from "@/lib/contracts/json";
import { HOLDERS } from "@/lib/gateway/schemas/keywords";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";

const { RULES } = new Ajv({ meta: false });
const TYPES: readonly Json[] = ["null", "boolean", "object", "array", "number", "integer", "string"];
const OLDER_HOLDERS = new Map([
  ["$defs", "map"],
  ["definitions", "map"],
  ["dependencies", "map"],
  ["additionalItems", "one"],
]);

function resolves(root: JsonObject, reference: string): boolean {
  if (reference !== "#" && !reference.startsWith("#/")) return false;
  const keys = reference
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  const step = (node: Json | undefined, key: string) =>
    Array.isArray(node) ? node[Number(key)] : getOwn(objectOrEmpty(node), key);
  return keys.reduce(step, root) !== undefined;
}

function isPattern(source: string): boolean {
  try {
    return !!new RegExp(source, "u");
  } catch {
    return false;
  }
}

function linksAndPatternsWork(node: Json, root: JsonObject): boolean {
  if (Array.isArray(node)) return node.every((item) => linksAndPatternsWork(item, root));
  if (!isJsonObject(node)) return true;
  if (typeof node.$ref === "string" && !resolves(root, node.$ref)) return false;
  if (typeof node.pattern === "string" && !isPattern(node.pattern)) return false;
  if (!Object.keys(objectOrEmpty(node.patternProperties)).every(isPattern)) return false;
  return Object.values(node).every((member) => linksAndPatternsWork(member, root));
}

function kindOf(value: Json): string {
  if (value instanceof RawNumber) return "number";
  return value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
}

function keywordWorks([name, value]: [string, Json]): boolean {
  const rule = getOwn(RULES.all, name);
  const kinds: readonly string[] = typeof rule === "object" ? rule.definition.schemaType : [];
  if (kinds.length > 0 && !kinds.includes(kindOf(value))) return false;
  const holds = HOLDERS.get(name) ?? OLDER_HOLDERS.get(name);
  if (!holds) return true;
  const members = holds === "map" ? Object.values(objectOrEmpty(value)) : [value].flat();
  return members.every((member) => (name === "dependencies" && Array.isArray(member)) || keywordsWork(member));
}

function keywordsWork(schema: Json): boolean {
  if (!isJsonObject(schema)) return typeof schema === "boolean";
  const types = [schema.type ?? []].flat();
  if (!types.every((type) => TYPES.includes(type))) return false;
  // OpenAPI's `nullable` needs a type that it does not contradict, and `id` is draft 4's.
  if ("nullable" in schema && (types.length === 0 || (!schema.nullable && types.includes("null")))) return false;
  if ("id" in schema || (Array.isArray(schema.enum) && schema.enum.length === 0)) return false;
  return Object.entries(schema).every(keywordWorks);
}

export function compiles(schema: JsonObject): boolean {
  return keywordsWork(schema) && linksAndPatternsWork(schema, schema);
}
