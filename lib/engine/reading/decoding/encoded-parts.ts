// Encodings that can hide quotes and delimiters. Each such part of a text is decoded and read as a text of its own.
import { decodeHTMLStrict } from "entities/decode";
import { JSON_ESCAPE, readJsonEscape } from "@/lib/engine/text/escapes";
import { applySpans, type Range, type Span } from "@/lib/engine/text/spans";
import { base64TextsIn, nextBase64Text } from "./base64";
import { hexCharacter, readHexCharacter } from "./bytes";
import { decodeMatches, type Decoded } from "./decoded";
import { ODD_CHARACTERS } from "./display";

export interface EncodedPart extends Range {
  readonly text: string;
  /** It may not have been encoded at all, so it is read as it stands too. */
  readonly isAlsoPlain: boolean;
  /** It is a document of its own, which is encoded anew as a whole. */
  readonly isWhole?: boolean;
  /** Both count from the start of the part. */
  fromSource(range: Range): Range;
  restore(spans: readonly Span[]): Span[];
}

const ENTITY = /&(?:#\d{1,7}|#[xX][\da-fA-F]{1,6}|[A-Za-z][A-Za-z\d]{1,30});/g;
const PERCENT = new RegExp(`${hexCharacter("%")}|\\+`, "g");
const HAS_PERCENT = /%[\da-f]{2}/i;
/** An encoder leaves letters and digits as they are, and writes no byte above 127 by itself. */
const NEVER_WRITTEN = /%(?:3\d|[46][1-9a-f]|[57][\da])|(?<!%[89a-f][\da-f])%[a-f][\da-f](?!%)/i;
const WORD_ESCAPE = new RegExp(`${hexCharacter("=")}|_`, "g");
/** One parameter of a query, or a word in a mail's header. */
const URL_RUN = /=\?[\w-]{1,20}\?[Qq]\?[^\s?]{1,200}\?=|[^\s"'<>&,;|`]+/g;
const ODD_CHARACTER = new RegExp(`[${ODD_CHARACTERS}]`);
const SIGN = /\\u|%[\da-fA-F]{2}|&#?\w{1,31};|=(?:[\r\n]|\\+[rn]|\?|[\dA-F]{2})|BEGIN:V/;
/** Looking for one character is many times faster than an expression, but only in a long text. */
const FIRST_OF_A_SIGN = ["\\u", "%", "&", "=", "N:V"];
const SHORT_SIGN = new RegExp(`[\\x1b${ODD_CHARACTERS}]|${SIGN.source}`);

/** False promises that decoding changes no word of the text, apart from JSON's short escapes such as `\n`. */
export function mayBeEncoded(text: string): boolean {
  const hasSign =
    text.length < 200
      ? SHORT_SIGN.test(text)
      : text.includes("\x1b") ||
        (Buffer.byteLength(text) > text.length && ODD_CHARACTER.test(text)) ||
        (FIRST_OF_A_SIGN.some((first) => text.includes(first)) && SIGN.test(text));
  return hasSign || nextBase64Text(text, 0) !== -1;
}

/** The parts of one layer, in order. Those inside them are found when they are read. */
export function encodedParts(text: string, beyondJson: boolean): EncodedPart[] {
  // Its backslashes may be escapes or part of a Windows path.
  const escaped = text.includes("\\") && unescapedPart(text, 0, true);
  if (escaped || !beyondJson) return escaped ? [escaped] : [];

  const parts: EncodedPart[] = [];
  const between = (found: EncodedPart[], from: number, to: number, look: (start: number, end: number) => void) => {
    let start = from;
    for (const part of found) {
      look(start, part.start);
      parts.push(part);
      start = part.end;
    }
    look(start, to);
  };
  between(entityParts(text), 0, text.length, (from, to) =>
    between(urlParts(text.slice(from, to), from), from, to, (start, end) => {
      for (const part of base64Parts(text.slice(start, end), start)) parts.push(part);
    }),
  );
  return parts;
}

export function unescapedPart(written: string, start: number, isAlsoPlain: boolean): EncodedPart | undefined {
  const decoded = decodeMatches(written, JSON_ESCAPE, readJsonEscape);
  return decoded && partOf(decoded, start, written, (text) => JSON.stringify(text).slice(1, -1), isAlsoPlain);
}

/** The stretches between tags that hold an entity. */
function entityParts(text: string): EncodedPart[] {
  const parts: EncodedPart[] = [];
  for (const { 0: written, index } of text.search(ENTITY) === -1 ? [] : text.matchAll(/[^<>]+/g)) {
    const decoded = decodeMatches(written, ENTITY, (entity) => decodeHTMLStrict(entity));
    if (decoded) parts.push(partOf(decoded, index, written, asEntities, false));
  }
  return parts;
}

const asEntities = (text: string) => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
const asPercents = (text: string) => text.toWellFormed().replace(/[^\w[\]*.-]+/g, encodeURIComponent);

function urlParts(text: string, offset: number): EncodedPart[] {
  const parts: EncodedPart[] = [];
  for (const { 0: written, index } of HAS_PERCENT.test(text) || text.includes("=?") ? text.matchAll(URL_RUN) : []) {
    const isWord = written.startsWith("=?");
    const decoded = isWord
      ? decodeMatches(written, WORD_ESCAPE, (escape) => (escape === "_" ? " " : readHexCharacter(escape)))
      : HAS_PERCENT.test(written) && decodePercents(written);
    // A password in a URL ends at the `@` that is written as one, and a `%` may be a wildcard or a card's first mark.
    const isAlsoPlain = /:\/\/[^/]{0,300}@|^%|%$/.test(written) || NEVER_WRITTEN.test(written);
    if (decoded) parts.push(partOf(decoded, offset + index, written, asPercents, isAlsoPlain));
  }
  return parts;
}

function decodePercents(written: string): Decoded | undefined {
  const isForm = !written.includes("@");
  const decoded = decodeMatches(written, PERCENT, (escape, at) => {
    if (escape !== "+") return readHexCharacter(escape);
    return isForm && at > 0 && !"=:".includes(written.charAt(at - 1)) ? " " : escape;
  });
  return decoded && decoded.text.length < written.length ? decoded : undefined;
}

function base64Parts(text: string, offset: number): EncodedPart[] {
  return base64TextsIn(text).map(({ start, end, text: plain, encode }) => ({
    start: offset + start,
    end: offset + end,
    text: plain,
    isAlsoPlain: true,
    isWhole: true,
    fromSource: () => ({ start: 0, end: plain.length }),
    restore: (spans) =>
      spans.slice(0, 1).map((span) => ({
        ...span,
        start: 0,
        end: end - start,
        replacement: encode(applySpans(plain, spans)),
        isRewrite: true,
      })),
  }));
}

function partOf(
  { text, fromSource, toSource }: Decoded,
  start: number,
  written: string,
  encode: (text: string) => string,
  isAlsoPlain: boolean,
): EncodedPart {
  const restore = (spans: readonly Span[]) =>
    spans.map((span) => ({ ...span, ...toSource(span), replacement: encode(span.replacement) }));
  return { start, end: start + written.length, text, isAlsoPlain, fromSource, restore };
}
