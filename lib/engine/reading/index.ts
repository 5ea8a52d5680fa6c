// The one reading of a payload that every pattern shares. It decodes each text (`decoding/`), reads its notations into
// one tree (`formats/`), labels the values by the tree's shape (`labels/`), asks a finder, and writes its replacements
// back to the bytes that they came from.
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import type { Json, JsonObject } from "@/lib/contracts/json";
import type { Span } from "@/lib/engine/text/spans";
import { mayBeEncoded } from "./decoding/encoded-parts";
import type { Finder } from "./finder";
import { headingsInQueries } from "./formats/sql";
import { Marker } from "./labels/marker";
import { labelTree } from "./labels/tree";
import { containerOf } from "./node";
import { DATA, Payload, RESULT, someText, spansIn, type Frame } from "./payload";
import { mayHold, NO_LABELS } from "./search";
import { readInside, type Text } from "./text";

export { passageOf, type Finder, type Labelled, type Passage, type Vocabulary } from "./finder";

/**
 * Replaces what `finder` finds. What does not change is the same object, and the outcome is still a valid MCP result.
 * A query in the call's `input` may name the columns of rows that come without headings.
 */
export function replaceInResult(result: ToolResult, finder: Finder, input?: JsonObject): ToolResult {
  return replaceIn(result, RESULT, finder, input) as ToolResult;
}

export function replaceInInput(input: JsonObject, finder: Finder): JsonObject {
  return replaceIn(input, DATA, finder) as JsonObject;
}

export function replaceInJson(value: Json, finder: Finder): Json {
  return replaceIn(value, DATA, finder);
}

/** Merged spans of the text as it is written. Replacing them leaves any JSON in it valid. */
export function findInText(text: string, finder: Finder): Span[] {
  return spansIn(labelled(new Payload(text, DATA), finder, []).root, NO_LABELS, finder);
}

function replaceIn(value: Json, frame: Frame, finder: Finder, input?: JsonObject): Json {
  const { vocabulary, needs } = finder;
  if (needs && !someText(value, frame, (text) => needs.test(text) || mayBeEncoded(text))) return value;
  const queries: string[] = [];
  if (input && vocabulary)
    someText(input, DATA, (text) => /\bselect\s/i.test(text) && vocabulary.mayBeIn(text) && !queries.push(text));
  if (queries.length === 0 && !someText(value, frame, (text) => mayHold(text, finder))) return value;
  return labelled(new Payload(value, frame), finder, queries).rewritten(finder);
}

function labelled(payload: Payload, finder: Finder, queries: readonly string[]): Payload {
  if (!finder.vocabulary) return payload;
  const marker = new Marker(finder.vocabulary, finder.replaceValue !== undefined);
  const texts: Text[] = [];
  for (const string of payload.strings) readInside(string, 0, marker, texts);

  const call = containerOf("sequence");
  for (const headings of queries.flatMap((query) => headingsInQueries(query, marker))) call.add(headings);
  call.add(payload.root);
  labelTree(call, marker);

  if (!finder.unlocated) return payload;
  for (const text of texts) text.noteUnlocated(marker);
  for (const label of marker.unlocated) finder.unlocated(label);
  return payload;
}
