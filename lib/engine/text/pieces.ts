import { endOfJsonString } from "@/lib/contracts/json";

/** `key` and `string` are the inside of a JSON string, still escaped. `prose` is all that is not JSON. */
export type PieceKind = "key" | "string" | "number" | "prose";
export type PieceVisitor = (kind: PieceKind, start: number, end: number) => void;

// A bracket, or a quoted document as logs write it: body="{\"a\":1}".
const JSON_START = /[[{]|"(?=[[{]+\\)/g;
const SCALAR = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)(?=\s*(?:[,\]}]|$))/y;
const AFTER_STRING = /\s*(?:[:,\]}]|$)/y;

/**
 * Splits a text into the strings and numbers of any JSON in it, and the prose around them, in order.
 * JSON may be cut short, one of many or nested to any depth. Where it stops being JSON, prose resumes.
 */
export function forEachPiece(text: string, visit: PieceVisitor): void {
  if (text.startsWith('"') && endOfJsonString(text, 0) === text.trimEnd().length) {
    return visit("string", 1, text.trimEnd().length - 1);
  }
  let proseStart = 0;
  for (let at = 0; at < text.length;) {
    JSON_START.lastIndex = at;
    const start = JSON_START.exec(text)?.index;
    if (start === undefined) break;

    let isJson = false;
    at = readJson(text, start, (kind, from, to) => {
      if (!isJson && start > proseStart) visit("prose", proseStart, start);
      isJson = true;
      visit(kind, from, to);
    });
    if (isJson) proseStart = at;
    // After a string that never closes, no other can, and looking for each one's end would be quadratic.
    if (text[at] === '"' && endOfJsonString(text, at) === -1) break;
    at = Math.max(at, start + 1);
  }
  if (proseStart < text.length) visit("prose", proseStart, text.length);
}

/** Returns where the JSON that starts at `start` ends, or stops being JSON. */
function readJson(text: string, start: number, visit: PieceVisitor): number {
  let depth = 0;
  let at = start;
  do {
    const char = text.charAt(at);
    if (char === '"') {
      const end = endOfJsonString(text, at);
      AFTER_STRING.lastIndex = end;
      if (end === -1 || (depth > 0 && !AFTER_STRING.test(text))) return at;
      visit(depth > 0 && text[AFTER_STRING.lastIndex - 1] === ":" ? "key" : "string", at + 1, end - 1);
      at = end;
    } else if (char === "{" || char === "[" || char === "}" || char === "]") {
      depth += char === "{" || char === "[" ? 1 : -1;
      at++;
    } else if (char === "," || char === ":" || char <= " ") {
      at++;
    } else {
      SCALAR.lastIndex = at;
      if (!SCALAR.test(text)) return at;
      // Read before the visit, which may split another text with the same expression.
      const end = SCALAR.lastIndex;
      if (char <= "9") visit("number", at, end);
      at = end;
    }
  } while (depth > 0 && at < text.length);
  return at;
}
