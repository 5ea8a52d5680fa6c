import { unescapeText } from "@/lib/engine/text/escapes";
import { foldPath } from "./path-pattern";

// A run is bounded for the sake of the stack, but takes in the remaining bytes of its last character.
const PERCENT_ESCAPES = /(?:%[\da-f]{2}){1,64}(?:%[89ab][\da-f]){0,3}/gi;
const ENDINGS_IN_BRACES = /\.\{(\w{1,20}(?:,\w{1,20}){1,40})\}/g;
const MAX_PERCENT_LAYERS = 3;
const DISGUISE = /[%\\"'[\u0080-\uffff]/;
/** How the shells of Windows escape a character. */
const WINDOWS_ESCAPE = /[`^](?<=[\w.].)\w/;
const ANY_MARK = /[%\\"'[{`^\u0080-\uffff]/;
export const mayBeDisguised = (text: string) =>
  ANY_MARK.test(text) && (DISGUISE.test(text) || text.includes(".{") || WINDOWS_ESCAPE.test(text));

/** The text as a file system, a URL parser, a JSON parser and a shell might each read it, in lower case. */
export function readingsOf(text: string): string[] {
  if (!mayBeDisguised(text)) return [text.toLowerCase()];
  const decodings = new Set([text, unescapeText(text)]);
  for (let layer = 0, decoded = text; layer < MAX_PERCENT_LAYERS && decoded.includes("%"); layer++) {
    decoded = decoded.replace(PERCENT_ESCAPES, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
    decodings.add(decoded);
  }
  const readings = new Set<string>();
  for (const decoded of decodings) {
    const plain = /[\u0080-\uffff]/.test(decoded) ? foldPath(decoded) : decoded.toLowerCase();
    const listed = plain.includes(".{") ? plain.replace(ENDINGS_IN_BRACES, listEndings) : plain;
    readings.add(listed.replaceAll("\\", "/")).add(joinStrings(plain).replace(/[\\"'[\]^`]+/g, ""));
  }
  return [...readings];
}

const listEndings = (_all: string, endings: string) => `.${endings.replaceAll(",", " .")}`;

/** `"a" + "b"` becomes `"ab"`. */
export function joinStrings(code: string): string {
  return /["'] ?\+/.test(code) ? code.replace(/(?<=[\w.])(["']) ?\+ ?\1(?=[\w.])/g, "") : code;
}
