import { getOwn, isJsonObject, type Json } from "@/lib/contracts/json";
import { optionsOf } from "@/lib/contracts/hooks/patterns";
import { normalizeFieldName } from "@/lib/contracts/hooks/patterns/shared";
import { inputPathsIn, type Path } from "@/lib/engine/cel/absent-fields";
import { parseSyntax } from "@/lib/engine/cel/syntax";
import type { CatalogTool } from "@/lib/gateway/types";
import { listOf, type Matches, type Scope } from "./scope";

const OPEN_KEYWORDS = ["$ref", "anyOf", "oneOf", "allOf", "patternProperties", "additionalProperties"];
const isOpen = (schema: Json) => isJsonObject(schema) && OPEN_KEYWORDS.some((keyword) => schema[keyword]);

/** False only when the schema lists its fields and this is not among them. */
function mayHave(schema: Json | undefined, [key, ...rest]: Path): boolean {
  if (key === undefined || !isJsonObject(schema) || !isJsonObject(schema.properties)) return true;
  const field = getOwn(schema.properties, key);
  return field === undefined ? isOpen(schema) : mayHave(field, rest);
}

/** A tool that lists no fields takes none. */
function schemaOf({ definition: { inputSchema } }: CatalogTool): Json {
  return { properties: {}, ...(isJsonObject(inputSchema) && inputSchema) };
}

function fieldNamesIn(schema: Json): string[] {
  if (Array.isArray(schema)) return schema.flatMap(fieldNamesIn);
  if (!isJsonObject(schema)) return [];
  return [
    ...Object.keys(isJsonObject(schema.properties) ? schema.properties : {}),
    ...Object.values(schema).flatMap(fieldNamesIn),
  ];
}

function missingAmong(tools: Matches, subject: string, paths: Path[]): string[] {
  const schemas = paths.length > 0 ? Array.from(tools.keys(), schemaOf) : [];
  const missing = paths.filter(
    (path) =>
      schemas.length > 0 && !schemas.some((schema) => mayHave(schema, path) || mayHave(schema, [path.join(".")])),
  );
  return [...new Set(missing.map((path) => path.join(".")))].map((field) => {
    const names = [...new Set(schemas.flatMap(fieldNamesIn))];
    const alike = names.filter((name) => name !== field && normalizeFieldName(name) === normalizeFieldName(field));
    const hint =
      alike.length > 0 ? `. Did you mean ${listOf(alike)}?` : names.length > 0 ? `. They have ${listOf(names)}` : "";
    return `${subject} the input field "${field}", which no matching tool has${hint}`;
  });
}

/** Input fields that the hook names and that none of its tools declares. */
export function unknownFields({ hook, tools, rules }: Scope): string[] {
  const inExpression = (source?: string) => (source?.trim() ? inputPathsIn(parseSyntax(source).root) : []);
  const found = missingAmong(tools, "The filter reads", inExpression(hook.filter));

  for (const { rule, number, tools: named } of rules) {
    const key = rule.input_match
      ?.split(/ contains(?: |$)/)[0]
      ?.split("=")[0]
      ?.trim();
    const set = Object.keys(rule.override?.inputs ?? {}).map((name) => [name]);
    found.push(
      ...missingAmong(named, `Rule ${number} reads`, [...inExpression(rule.when), ...(key ? [key.split(".")] : [])]),
      ...missingAmong(named, `Rule ${number} sets`, set),
    );
  }

  if (hook.pattern === "query_scope_limit" && tools.size > 0) {
    const schemas = Array.from(tools.keys(), schemaOf);
    const declared = new Set(schemas.flatMap(fieldNamesIn).map(normalizeFieldName));
    const { fields } = optionsOf(hook.pattern, hook);
    const usual = optionsOf(hook.pattern, {}).fields;
    const missing = fields.filter((field) => !declared.has(normalizeFieldName(field)));
    // The usual names are a net: it is enough that one of them is in use.
    const blamed = missing.length === fields.length ? missing : missing.filter((field) => !usual.includes(field));
    if (blamed.length > 0 && !schemas.some(isOpen)) {
      found.push(
        `It caps ${listOf(blamed.map((field) => `"${field}"`))}, which no matching tool has as an input field`,
      );
    }
  }
  return found;
}
