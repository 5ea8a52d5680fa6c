import { joinPath, type Issue } from "@/lib/contracts/errors";
import { isJsonObject, setOwn, stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { compileExpression, ExpressionError, type Expression, type Shape } from "@/lib/engine/cel";

/** A parameter that cannot be compiled or filled in. */
export class TemplateError extends Error implements Issue {
  constructor(
    readonly path: string,
    message: string,
  ) {
    super(message);
  }
}

/** Literal text and expressions, in order. */
type Pieces = readonly (string | Expression)[];
export type Template<Value> = (ctx: JsonObject) => Value;

/** Runs `action`, and gives a fault in an expression the path of its parameter. */
export function at<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof ExpressionError ? new TemplateError(path, error.message) : error;
  }
}

export function parseTemplate(text: string, shape: Shape, path: string): Pieces {
  const pieces: (string | Expression)[] = [];
  let from = 0;
  for (let open = text.indexOf("{{"); open !== -1; open = text.indexOf("{{", from)) {
    const close = endOfExpression(text, open + 2);
    if (close === -1)
      throw new TemplateError(path, 'A {{ is never closed. For the braces themselves, write {{ "{{" }}');
    if (open > from) pieces.push(text.slice(from, open));
    const expression = at(path, () => compileExpression(text.slice(open + 2, close).trim(), shape));
    pieces.push({ evaluate: (ctx) => at(path, () => expression.evaluate(ctx)) });
    from = close + 2;
  }
  if (from < text.length) pieces.push(text.slice(from));
  return pieces;
}

/** The `}}` that is neither in a CEL string nor the end of a map. */
function endOfExpression(text: string, start: number): number {
  let depth = 0;
  for (let index = start; index < text.length; index++) {
    const char = text[index];
    if (char === '"' || char === "'") index = endOfString(text, index, char) - 1;
    else if (char === "{") depth++;
    else if (char === "}" && depth > 0) depth--;
    else if (text.startsWith("}}", index)) return index;
  }
  return -1;
}

function endOfString(text: string, start: number, mark: string): number {
  const quote = text.startsWith(mark.repeat(3), start) ? mark.repeat(3) : mark;
  const isRaw = /r/i.test(text[start - 1] ?? "");
  let index = start + quote.length;
  while (index < text.length && !text.startsWith(quote, index)) index += text[index] === "\\" && !isRaw ? 2 : 1;
  return index + quote.length;
}

export const asText = (value: Json) => (typeof value === "string" ? value : stringifyJson(value));

/** Values are only ever joined to the text, never read as a template again. */
export function fill(pieces: Pieces, ctx: JsonObject, encode: (value: Json) => string = asText): string {
  return pieces.map((piece) => (typeof piece === "string" ? piece : encode(piece.evaluate(ctx)))).join("");
}

/** The expression of a parameter that is nothing else. Space around it, as a YAML block leaves, does not count. */
export function soleExpression(pieces: Pieces): Expression | undefined {
  const [only, ...more] = pieces.filter((piece) => typeof piece !== "string" || piece.trim() !== "");
  return typeof only === "object" && more.length === 0 ? only : undefined;
}

/** Compiles every string within `value`. Keys stay as they are. */
export function compileValue(value: Json, shape: Shape, path: string): Template<Json> {
  if (typeof value === "string") {
    const pieces = parseTemplate(value, shape, path);
    const sole = soleExpression(pieces);
    return sole ? (ctx) => sole.evaluate(ctx) : (ctx) => fill(pieces, ctx);
  }
  if (Array.isArray(value)) {
    const items = value.map((item, index) => compileValue(item, shape, joinPath(path, index)));
    return (ctx) => items.map((item) => item(ctx));
  }
  if (!isJsonObject(value)) return () => value;
  const members = Object.entries(value).map(
    ([key, member]) => [key, compileValue(member, shape, joinPath(path, key))] as const,
  );
  return (ctx) => {
    const filled: JsonObject = {};
    for (const [key, member] of members) setOwn(filled, key, member(ctx));
    return filled;
  };
}
