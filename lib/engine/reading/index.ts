// The one reading of a payload that every pattern shares.
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import type { JsonObject } from "@/lib/contracts/json";
import { replacing, scanText, type Finder as TextFinder } from "@/lib/engine/text/scan";
import { applySpans, type Span } from "@/lib/engine/text/spans";
import { rewriteInput, rewriteResult, type Place, type Rewriter } from "@/lib/engine/text/walk";
import { passageOf, type Finder } from "./finder";

export { passageOf, type Finder, type Labelled, type Passage, type Vocabulary } from "./finder";

/** Replaces what `finder` finds. What does not change is the same object. */
export function replaceInResult(result: ToolResult, finder: Finder): ToolResult {
  return rewriteResult(result, rewriterOf(finder));
}

export function replaceInInput(input: JsonObject, finder: Finder): JsonObject {
  return rewriteInput(input, rewriterOf(finder));
}

/** Merged spans of the text as it is written. Replacing them leaves any JSON in it valid. */
export function findInText(text: string, finder: Finder, place: Place = {}): Span[] {
  const found = scanText(text, textFinderOf(finder), place);
  return finder.across?.(text, found) ?? found;
}

function rewriterOf(finder: Finder): Rewriter {
  return {
    ...replacing(textFinderOf(finder)),
    text: (text, place) => applySpans(text, findInText(text, finder, place)),
  };
}

function textFinderOf(finder: Finder): TextFinder {
  const labelOf = ({ name }: Place) => (name !== undefined && finder.vocabulary?.has(name) ? name : undefined);
  return {
    mayMatch: (text, { name }) => finder.mayMatch(text) || (name !== undefined && finder.mayMatch(name)),
    find: (text, place) => finder.find(passageOf(text, labelOf(place), place.isKey)),
  };
}
