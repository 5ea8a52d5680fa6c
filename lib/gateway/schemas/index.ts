// Reads the input schemas of tools: what can be checked of each, and what cannot.
import { setImmediate as nextTurn } from "node:timers/promises";
import { oncePer } from "@/lib/config/snapshot";
import { messageOf } from "@/lib/contracts/errors";
import { isJsonObject, stringifyJson, type JsonObject } from "@/lib/contracts/json";
import { PatternReader } from "./patterns";
import { readSchema, type Reading } from "./read-schema";

const SLICE_MS = 10;

function read({ inputSchema }: JsonObject, patternProblem: (pattern: string) => string | undefined): Reading {
  try {
    // The copy has long numbers as doubles, and no object in two places.
    return readSchema(isJsonObject(inputSchema) ? JSON.parse(stringifyJson(inputSchema)) : {}, patternProblem);
  } catch (error) {
    const { root, parts } = readSchema({}, patternProblem);
    return { root, parts, unchecked: [{ place: "#", reason: `it cannot be read: ${messageOf(error).slice(0, 200)}` }] };
  }
}

export const readingOf = oncePer((definition: JsonObject) => {
  const patterns = new PatternReader();
  return read(definition, (pattern) => patterns.problemWith(pattern));
});

export const readingWithoutPatterns = (definition: JsonObject) => read(definition, () => "it is left out");

/** Reads a listing's schemas in slices, so that asking about thousands of tools later does not hold up calls. */
export async function readAhead(definitions: readonly JsonObject[]): Promise<void> {
  let yieldAt = performance.now() + SLICE_MS;
  for (const definition of definitions) {
    readingOf(definition);
    if (performance.now() < yieldAt) continue;
    await nextTurn();
    yieldAt = performance.now() + SLICE_MS;
  }
}
