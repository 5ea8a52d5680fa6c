import { isUtf8 } from "node:buffer";
import { oncePer } from "@/lib/config/snapshot";
import { getOwn, isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import { objectOrEmpty } from "./json-rpc";

// The stateless revision repeats parts of a request's body in headers, for load balancers to route by.

const ENCODED = /^=\?base64\?(.*)\?=$/s;
const PLAIN = /^[\x21-\x7e](?:[\t\x20-\x7e]*[\x21-\x7e])?$/;
const HEADER_NAME = /^[!#$%&'*+.^_`|~0-9A-Za-z-]+$/;

export function encodeHeaderValue(value: string): string {
  return PLAIN.test(value) && !ENCODED.test(value) ? value : `=?base64?${Buffer.from(value).toString("base64")}?=`;
}

/** Undefined when the encoding is broken. */
export function decodeHeaderValue(value: string): string | undefined {
  const base64 = ENCODED.exec(value)?.[1];
  if (base64 === undefined) return value;
  const bytes = Buffer.from(base64, "base64");
  return bytes.toString("base64") === base64 && isUtf8(bytes) ? bytes.toString() : undefined;
}

/** What `Mcp-Name` must say, for the methods that have it. */
export function mirroredName(method: string, params: JsonObject): string | undefined {
  const isNamed = method === "tools/call" || method === "prompts/get";
  const name = isNamed ? params.name : method === "resources/read" ? params.uri : undefined;
  return typeof name === "string" ? name : undefined;
}

interface MirroredField {
  readonly header: string;
  readonly path: readonly string[];
}

function fieldsUnder(schema: JsonObject, parent: readonly string[]): MirroredField[] {
  return Object.entries(objectOrEmpty(schema.properties)).flatMap(([key, property]) => {
    if (!isJsonObject(property)) return [];
    const name = property["x-mcp-header"];
    const path = [...parent, key];
    const isMirrored = typeof name === "string" && HEADER_NAME.test(name);
    return isMirrored ? [{ header: `mcp-param-${name.toLowerCase()}`, path }] : fieldsUnder(property, path);
  });
}

const MIRRORED_TYPES: readonly unknown[] = ["string", "integer", "boolean"];
/** Keywords that hold values, in which `x-mcp-header` is no annotation. */
const LITERALS = new Set(["const", "default", "enum", "example", "examples"]);
const SCHEMAS_BY_NAME = new Set(["properties", "patternProperties", "dependentSchemas", "$defs", "definitions"]);

/** Each annotated schema. `isPlain`: nothing but `properties` leads to it. */
function* annotated(node: Json, place: string, isPlain: boolean): Generator<[JsonObject, string, boolean]> {
  if (Array.isArray(node)) for (const [at, item] of node.entries()) yield* annotated(item, `${place}/${at}`, false);
  if (!isJsonObject(node)) return;
  if (node["x-mcp-header"] !== undefined) yield [node, place, isPlain && place !== "#"];
  for (const [keyword, value] of Object.entries(node)) {
    if (SCHEMAS_BY_NAME.has(keyword)) {
      for (const [name, schema] of Object.entries(objectOrEmpty(value)))
        yield* annotated(schema, `${place}/${keyword}/${name}`, isPlain && keyword === "properties");
    } else if (!LITERALS.has(keyword)) yield* annotated(value, `${place}/${keyword}`, false);
  }
}

/** Why a client must refuse a tool with this input schema, if it must. */
export function mirroringProblem(inputSchema: JsonObject): string | undefined {
  const taken = new Set<string>();
  for (const [{ "x-mcp-header": name, type }, place, isPlain] of annotated(inputSchema, "#", true)) {
    const subject = `the x-mcp-header at ${place.slice(0, 200)}`;
    if (!isPlain) return `${subject} is not on a field that only "properties" lead to`;
    if (typeof name !== "string" || !HEADER_NAME.test(name)) return `${subject} is not a valid header name`;
    if (!MIRRORED_TYPES.includes(type)) return `${subject} is not on a string, an integer or a boolean`;
    if (taken.has(name.toLowerCase())) return `${subject} names the same header as another field`;
    taken.add(name.toLowerCase());
  }
  return undefined;
}

const mirroredFields = oncePer((tool: JsonObject) => fieldsUnder(objectOrEmpty(tool.inputSchema), []));

/** The `Mcp-Param-*` headers that a tool's definition asks for, with the arguments that they stand for. */
export function mirroredArguments(tool: JsonObject, input: Json | undefined): [string, string | number | boolean][] {
  return mirroredFields(tool).flatMap(({ header, path }) => {
    const value = path.reduce((parent, key) => getOwn(objectOrEmpty(parent), key), input);
    return value === undefined || typeof value === "object" ? [] : [[header, value]];
  });
}
