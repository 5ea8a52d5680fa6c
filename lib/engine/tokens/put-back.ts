import { findInText, type Finder } from "@/lib/engine/reading";
import { unescapeText } from "@/lib/engine/text/escapes";
import { applySpans, mergeSpans, type Span } from "@/lib/engine/text/spans";
import { jsonIn } from "./json-values";
import { asListed } from "./margins";
import { placeTokens, type Placed } from "./places";
import { mayHoldToken } from "./shape";
import { escaped, isJsonFor, spell, type Kept, type Language } from "./spelling";

export type KeptFor = (token: string) => Kept | undefined;

/** The call cannot be made with its real values. The message is for the agent, and names no value. */
export class RestoreError extends Error {}

/** The text with each value in place of its token, written as that place needs. Throws `RestoreError`. */
export function putBack(text: string, keptFor: KeptFor, language?: Language): string {
  return applySpans(text, valuesIn(text, keptFor, language));
}

function valuesIn(text: string, keptFor: KeptFor, language: Language): Span[] {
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
  const finder: Finder = {
    mayMatch: mayHoldToken,
    find: (passage) => spansIn(passage.text),
    across: (whole, found) => (whole === blanked || found.length === 0 ? found : valuesIn(whole, keptFor, language)),
  };
  return mergeSpans(plain.concat(findInText(blanked, finder)));
}

function spanFor(text: string, placed: Placed, kept: Kept, language: Language): Span {
  const { token, start, end, place, layers } = placed;
  const listed = language ? undefined : asListed(text, placed, kept.listed);
  if (listed) return listed;
  // The quotes came with the token, and go with it.
  const isInJson = place === "whole" && layers > 0;
  const unquoted =
    kept.isJson && (isInJson ? jsonIn(kept.value) !== undefined : place.endsWith("_quotes") && !language);
  const depth = place === "whole" ? layers - 1 : layers;
  const quote = unquoted ? quoteAround(text, start, end, depth) : undefined;
  if (quote) return { start: start - quote.length, end: end + quote.length, replacement: escaped(kept.value, depth) };

  const spelled = spell(kept, place, language);
  if (spelled !== undefined) {
    const asFound = language ? undefined : withEscapes(kept, spelled, text, placed);
    return { start, end, replacement: asFound ?? escaped(spelled, layers) };
  }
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

/** The optional escapes that it had in JSON, if it goes back into JSON. That may be a few lines of it, as in an edit. */
function withEscapes({ escapes }: Kept, spelled: string, text: string, { start, place, layers }: Placed) {
  if (!escapes) return undefined;
  const isMember = place === "double_quotes" && /": ?"$/.test(text.slice(Math.max(0, start - 4), start));
  const depth = isMember ? layers + 1 : layers;
  return escapes.layers === depth && isJsonFor(isMember ? unescapeText(spelled) : spelled, escapes.text, depth)
    ? escapes.text
    : undefined;
}
