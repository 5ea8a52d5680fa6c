import { specTypeSchemas } from "@modelcontextprotocol/server";
import { LRUCache } from "lru-cache";
import { canonicalJson, isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import { mirroringProblem } from "@/lib/gateway/wire/mirrored-headers";
import { sha256 } from "@/lib/platform/crypto";
import type { Named } from "./listing";

// A client refuses a whole list for one entry that it cannot read, so each entry is checked here as a client would.

type Kind = "Tool" | "Prompt" | "Resource" | "ResourceTemplate";
const KEYS = { Tool: "name", Prompt: "name", Resource: "uri", ResourceTemplate: "uriTemplate" } as const;

/** Discovery repeats, and nearly always finds the same entries. */
const knownReadable = new LRUCache<string, true>({ max: 20_000 });

function withoutNulls(object: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== null));
}

/** Mends what is harmless: unset members written as null, and a tool without arguments that has no schema. */
function mended(kind: Kind, entry: JsonObject): JsonObject {
  const definition = withoutNulls(entry);
  if (kind !== "Tool") return definition;
  const { inputSchema = {}, annotations } = definition;
  if (isJsonObject(inputSchema)) definition.inputSchema = { type: "object", ...withoutNulls(inputSchema) };
  if (isJsonObject(annotations)) definition.annotations = withoutNulls(annotations);
  return definition;
}

function problemWith(kind: Kind, definition: JsonObject): string | undefined {
  if (definition[KEYS[kind]] === "") return `${KEYS[kind]} is empty`;
  const text = JSON.stringify(definition);
  const digest = sha256(kind + text);
  if (knownReadable.get(digest)) return undefined;
  // As a client would parse it: long numbers become doubles.
  const [issue] = specTypeSchemas[kind]["~standard"].validate(JSON.parse(text)).issues ?? [];
  if (issue) return `${issue.path?.join(".")}: ${issue.message}`;
  const problem = kind === "Tool" ? mirroringProblem(objectOrEmpty(definition.inputSchema)) : undefined;
  if (!problem) knownReadable.set(digest, true);
  return problem;
}

/** The entries that clients can read. Each of the others adds a warning. */
export function readableEntries(kind: Kind, entries: readonly Json[], warnings: string[]): Named[] {
  const readable = new Map<Json | undefined, JsonObject>();
  const ambiguous = new Set<Json | undefined>();
  for (const entry of entries) {
    const definition = mended(kind, objectOrEmpty(entry));
    const key = definition[KEYS[kind]];
    const twin = readable.get(key);
    const isAmbiguous = twin && canonicalJson(twin) !== canonicalJson(definition);
    const problem = isAmbiguous ? "it is listed twice, with different definitions" : problemWith(kind, definition);
    if (isAmbiguous) ambiguous.add(key);
    if (!problem) readable.set(key, definition);
    else warnings.push(`${kind} ${JSON.stringify(key ?? "").slice(0, 200)} is left out: ${problem}`);
  }
  return [...readable].filter(([key]) => !ambiguous.has(key)).map(([, definition]) => definition as Named);
}
