import { getOwn, isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import type { ToolFormat } from "@/lib/contracts/doors/rest";
import type { Catalog, CatalogTool } from "@/lib/gateway/types";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import { qualifiedName } from "./names";

const VALUE_TYPES: readonly Json[] = ["string", "integer", "number", "boolean", "array"];

const described = ({ description }: JsonObject): JsonObject => (typeof description === "string" ? { description } : {});
const requiredOf = ({ required }: JsonObject) => new Set(Array.isArray(required) ? required : []);

/** Sees through the two usual ways to write "or null". */
function withoutNull(schema: JsonObject): JsonObject {
  const choices = [schema.anyOf ?? schema.oneOf ?? []].flat().filter((choice) => objectOrEmpty(choice).type !== "null");
  const plain = choices.length === 1 ? objectOrEmpty(choices[0]) : schema;
  const types = [plain.type ?? []].flat().filter((type) => type !== "null");
  return { ...plain, type: (types.length === 1 && types[0]) || null };
}

/** The client's own schema language is flat. Whatever it cannot say is `json`, and is still checked on the call. */
function valueSchema(given: Json | undefined): JsonObject {
  const { type = null, items, enum: choices } = withoutNull(objectOrEmpty(given));
  if (type === "array") {
    const inner = withoutNull(objectOrEmpty(items)).type ?? null;
    return { val_type: type, inner_val_type: inner !== "array" && VALUE_TYPES.includes(inner) ? inner : "json" };
  }
  const words = Array.isArray(choices) ? choices.filter((choice) => typeof choice === "string") : [];
  return {
    val_type: VALUE_TYPES.includes(type) ? type : "json",
    ...(type === "string" && words.length > 0 && { enum: words }),
  };
}

/** The tool as a model's API wants it, with its whole JSON Schema. */
export function formatTool(tool: CatalogTool, format: Exclude<ToolFormat, "arcade">): JsonObject {
  const head = { name: tool.name, ...described(tool.definition) };
  const schema = tool.definition.inputSchema ?? { type: "object" };
  return format === "openai"
    ? { type: "function", function: { ...head, parameters: schema } }
    : { ...head, input_schema: schema };
}

/** `isAuthorized` is undefined when no user was named. */
export function defineTool(catalog: Catalog, tool: CatalogTool, isAuthorized: boolean | undefined): JsonObject {
  const { auth, server, definition } = tool;
  const schema = objectOrEmpty(definition.inputSchema);
  const required = requiredOf(schema);
  const parameters = Object.entries(objectOrEmpty(schema.properties)).map(([name, property]) => ({
    name,
    ...described(objectOrEmpty(property)),
    required: required.has(name),
    inferrable: true,
    value_schema: valueSchema(property),
  }));
  const authorization = auth && {
    id: auth.provider,
    provider_id: auth.provider,
    provider_type: "oauth2",
    oauth2: { scopes: auth.scopes },
    status: "active",
    ...(isAuthorized !== undefined && { token_status: isAuthorized ? "completed" : "not_started" }),
  };
  const qualified = qualifiedName(catalog, tool);
  return {
    name: tool.upstreamName,
    qualified_name: qualified,
    fully_qualified_name: qualified === tool.name ? qualified : `${qualified}@${tool.version}`,
    ...described(definition),
    toolkit: {
      name: tool.toolkit,
      version: tool.version,
      ...(server.description && { description: server.description }),
    },
    input: { parameters },
    output: { available_modes: ["value", "error"], value_schema: { val_type: "json" } },
    requirements: authorization ? { met: isAuthorized === true, authorization } : { met: true },
    ...(tool.metadata && { metadata: tool.metadata }),
  };
}

/** The client's helpers have models send null for an optional parameter. Where the tool takes no null, that means "none". */
export function withoutUnsetParameters({ definition }: CatalogTool, input: JsonObject): JsonObject {
  if (!Object.values(input).includes(null)) return input;
  const schema = objectOrEmpty(definition.inputSchema);
  const required = requiredOf(schema);
  const isUnset = ([name, value]: [string, Json]) => {
    const property = getOwn(objectOrEmpty(schema.properties), name);
    const refusesNull =
      isJsonObject(property) && property.type !== undefined && ![property.type].flat().includes("null");
    return value === null && refusesNull && !required.has(name);
  };
  return Object.fromEntries(Object.entries(input).filter((entry) => !isUnset(entry)));
}
