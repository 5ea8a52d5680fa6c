import { oncePer } from "@/lib/config/snapshot";
import { isJsonObject, stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import { listedTo, type Entry } from "./app-tools";
import type { Client } from "./client";
import { compiles } from "./output-schema";
import type { EndpointParts } from "./parts";
import { resultJson } from "./responder";

/** Lists depend on who asks, and a change of policy must show at once. */
export const NOT_CACHEABLE = { ttlMs: 0, cacheScope: "private" };
const MODERN_MEMBERS = resultJson({ isModern: true }, NOT_CACHEABLE).slice(1, -1);

/** Clients of the older revisions refuse `true` and `false` as the schema of a property. */
function withObjectProperties(schema: JsonObject): JsonObject {
  const properties = Object.entries(objectOrEmpty(schema.properties));
  if (properties.every(([, property]) => isJsonObject(property))) return schema;
  const asObject = (property: Json): Json =>
    isJsonObject(property) ? property : property === false ? { not: {} } : {};
  return { ...schema, properties: Object.fromEntries(properties.map(([key, property]) => [key, asObject(property)])) };
}

/** A tool's entry in a list: without its output schema, and with it for each generation. */
export const toolTexts = oncePer(({ name, definition }: Entry) => {
  // `execution` is about tasks, which are not carried.
  const { outputSchema, execution: _execution, ...described } = definition;
  const entry = { ...described, name, inputSchema: withObjectProperties(objectOrEmpty(definition.inputSchema)) };
  const bare = stringifyJson(entry);
  if (!isJsonObject(outputSchema) || !compiles(withObjectProperties(outputSchema)))
    return { bare, modern: bare, legacy: bare };
  const modern = `${bare.slice(0, -1)},"outputSchema":${stringifyJson(withObjectProperties(outputSchema))}}`;
  return { bare, modern, legacy: outputSchema.type === "object" ? modern : bare };
});

export async function listTools({ gateway, upstreams }: EndpointParts, client: Client): Promise<string> {
  const { origin, isModern } = client;
  const visible = await gateway.visibleTools(origin);
  const entries = listedTo(client, upstreams.catalog(), visible).map(([tool, entry]) => {
    const { bare, modern, legacy } = toolTexts(entry);
    // A redacted number is a string, which a client that knew the schema would refuse.
    return modern === bare || gateway.mayRewriteOutput(origin, tool) ? bare : isModern ? modern : legacy;
  });
  return `{"tools":[${entries.join(",")}]${isModern ? `,${MODERN_MEMBERS}` : ""}}`;
}
