import { readLiterals } from "@/lib/engine/reading/formats/literals";
import { EscapeDepthError, MAX_LAYERS, unescapeText } from "@/lib/engine/text/escapes";
import { applySpans } from "@/lib/engine/text/spans";
import { tokensIn, type FoundToken } from "./shape";

/** What stands around a token, which decides how a value must be written there. */
export type Place =
  | "whole"
  | "json_value"
  | "url_host"
  | "url_path"
  | "url_query"
  | "url_json"
  | "double_quotes"
  | "single_quotes"
  | "markup"
  | "attribute"
  | "cell"
  | "file_path"
  | "setting"
  | "prose";

export interface Placed extends FoundToken {
  readonly place: Place;
  /** How many JSON strings it stands in, one inside the other. */
  readonly layers: number;
}

type Standing = Pick<Placed, "place" | "layers">;

const LOOK_BACK = 64;
const CLOSING_TAG = /<\/[a-z][\w:.-]{0,60}>/i;
const PARAMETER = /[?&][\w.%[\]-]+=$/;
const SETTING = /(?:^|\n)[ \t-]*[\w.-]+ ?[:=] ?$/;

/** Every token of a text with its place, in one pass. Throws `EscapeDepthError`. */
export function placeTokens(text: string): Placed[] {
  const tokens = tokensIn(text);
  const standings = standingsOf(text, tokens, 0);
  return tokens.map((token, index) => ({ ...token, ...(standings[index] as Standing) }));
}

function standingsOf(text: string, tokens: readonly FoundToken[], layers: number): Standing[] {
  const [first] = tokens;
  if (!first) return [];
  if (first.end - first.start === text.length) return [{ place: "whole", layers }];
  if (layers >= MAX_LAYERS) throw new EscapeDepthError();

  const standings = placesInProse(text, tokens).map((place) => ({ place, layers }));
  if (!text.includes('"')) return standings;
  // As digits, a token that stands bare in JSON does not end that JSON.
  const asDigits = tokens.map(({ start, end }) => ({ start, end, replacement: "1".repeat(end - start) }));
  const { pieces } = readLiterals({ text: applySpans(text, asDigits), values: [] });
  let [next, read] = [0, 0];
  let isAmongStrings = false;
  for (const { form, isJson, start, end } of pieces) {
    isAmongStrings = form === "string" || (isAmongStrings && !isProse(text.slice(read, start)));
    read = end;
    while ((tokens[next]?.start ?? Infinity) < start) next++;
    const from = next;
    while ((tokens[next]?.end ?? Infinity) <= end) next++;
    if (next === from) continue;
    if (form === "number") {
      if (isAmongStrings) standings.fill({ place: "json_value", layers }, from, next);
      continue;
    }
    // Single quotes may hold a document too, but add no layer of JSON's escapes.
    const plain = isJson ? unescapeText(text.slice(start, end)) : text.slice(start, end);
    const inner = standingsOf(plain, tokensIn(plain), isJson ? layers + 1 : layers);
    // A token that only the unescaping shows would put the two lists out of step.
    const isInStep = inner.length === next - from;
    for (let index = from; index < next; index++) {
      const standing = (isInStep && inner[index - from]) || { place: "prose", layers: layers + 1 };
      if (isJson || standing.layers > layers || standing.place === "json_value") standings[index] = standing;
    }
  }
  return standings;
}

const isProse = (between: string) => /[^\s",:[\]{}]/.test(between.replace(/true|false|null/g, ""));

function placesInProse(text: string, tokens: readonly FoundToken[]): Place[] {
  const isMarkup = CLOSING_TAG.test(text);
  const reader = new Surroundings(text);
  return tokens.map(({ start, end }): Place => {
    const { url, quote, isInTag } = reader.at(start, end);
    const before = text.slice(Math.max(0, start - LOOK_BACK), start);
    const after = text.slice(end, end + 2);
    if (before.endsWith("%22")) return "url_json";
    if (url) return url;
    if (before.endsWith("=") && (PARAMETER.test(before) || /^&\w/.test(after))) return "url_query";
    if (isMarkup) return isInTag && quote ? "attribute" : "markup";
    if (quote) return quote === '"' ? "double_quotes" : "single_quotes";
    if (isCell(before.at(-1), after)) return "cell";
    if (before.endsWith("/") || before.endsWith("\\")) return "file_path";
    return /[:=] ?$/.test(before) && SETTING.test(before) ? "setting" : "prose";
  });
}

function isCell(before = "\n", after: string): boolean {
  if (/^,(?! )/.test(after)) return before === "," || before === "\n";
  return before === "," && /^(?:[\r\n]|$)/.test(after);
}

/** Follows quotes, tags and URLs from the start of a text. Quotes end with their line. */
class Surroundings {
  url: Extract<Place, `url_${string}`> | undefined;
  quote: string | undefined;
  isInTag = false;
  #read = 0;

  constructor(private readonly text: string) {}

  /** Asked in the order of the text. */
  at(start: number, end: number): this {
    for (let at = this.#read; at < start; at++) this.#step(at);
    this.#read = end;
    return this;
  }

  #step(at: number): void {
    const { text } = this;
    const char = text.charAt(at);
    if (char <= " ") {
      this.url = undefined;
      if (char === "\n") this.quote = undefined;
    } else if (char === '"' || char === "'") {
      this.#stepOverQuote(char, text.charAt(at - 1));
    } else if (char === "<" || char === ">") {
      this.url = undefined;
      this.isInTag = char === "<";
    } else if (this.url) {
      if (char === "?" || char === "#") this.url = "url_query";
      if (char === "/" && this.url === "url_host") this.url = "url_path";
    } else if (char === "/" && text.endsWith(":/", at)) {
      this.url = "url_host";
    } else if (char === ":" && text.endsWith("mailto", at)) {
      this.url = "url_path";
    }
  }

  #stepOverQuote(char: string, before: string): void {
    if (before === "\\") return;
    if (char === '"' || this.quote === char) this.url = undefined;
    if (this.quote === char) this.quote = undefined;
    // After a letter, it is an apostrophe.
    else if (!this.quote && (char === '"' || !/[\p{L}\p{N}]/u.test(before))) this.quote = char;
  }
}
