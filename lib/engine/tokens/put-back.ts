import { findInText, type Finder } from "@/lib/engine/reading";
import { applySpans, mergeSpans, type Span } from "@/lib/engine/text/spans";
import { redoBase64 } from "./base64";
import { jsonIn } from "./json-values";
import { placeTokens, type Placed } from "./places";
import { mayHoldToken } from "./shape";
import { escapedForJson, spell, type Kept, type Language } from "./spelling";

export type KeptFor = (token: string) => Kept | undefined;

/** The call cannot be made with its real values. The message is for the agent, and names no value. */
export class RestoreError extends Error {}

/** The text with each value in place of its token, written as that place needs. Throws `RestoreError`. */
export function putBack(text: string, keptFor: KeptFor, language?: Language): string {
  const spansIn = (passage: string) =>
    placeTokens(passage).flatMap((placed) => {
      const kept = keptFor(placed.token);
      return kept ? spanFor(passage, placed, kept, language) : [];
    });
  const plain = spansIn(text);
  // What is left for the shared reading is encoded, such as in base64.
  const blanked = applySpans(
    text,
    plain.map(({ start, end }) => ({ start, end, replacement: "x".repeat(end - start) })),
  );
  const finder: Finder = { mayMatch: mayHoldToken, find: (passage) => spansIn(passage.text) };
  const encoded = redoBase64(text, findInText(blanked, finder), (inner) => putBack(inner, keptFor, language));
  return applySpans(text, mergeSpans(plain.concat(encoded)));
}

function spanFor(text: string, { token, start, end, place, layers }: Placed, kept: Kept, language: Language): Span {
  // The quotes came with the token, and go with it.
  const isInJson = place === "whole" && layers > 0;
  const unquoted =
    kept.isJson && (isInJson ? jsonIn(kept.value) !== undefined : place.endsWith("_quotes") && !language);
  const depth = place === "whole" ? layers - 1 : layers;
  const quote = unquoted ? quoteAround(text, start, end, depth) : undefined;
  if (quote) return { start: start - quote.length, end: end + quote.length, replacement: escaped(kept.value, depth) };

  const spelled = spell(kept, place, language);
  if (spelled !== undefined) return { start, end, replacement: escaped(spelled, layers) };
  throw new RestoreError(
    `The value of ${token} has characters that would change the meaning of the text around it. ` +
      "Pass the token as an argument by itself",
  );
}

function quoteAround(text: string, start: number, end: number, layers: number): string | undefined {
  return ['"', "'"]
    .map((quote) => escaped(quote, layers))
    .find((quote) => text.endsWith(quote, start) && text.startsWith(quote, end));
}

function escaped(text: string, layers: number): string {
  return layers > 0 ? escaped(escapedForJson(text), layers - 1) : text;
}
