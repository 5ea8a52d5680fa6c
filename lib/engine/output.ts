import {
  isJsonObject,
  JsonDepthError,
  parseJson,
  stringifyJson,
  type Json,
  type JsonObject,
} from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { jsonEquals } from "./compare";

const BLOCK_TYPES: readonly Json[] = ["text", "image", "audio", "resource", "resource_link"];
const STARTS_LIKE_JSON = /^\s*(?:[[{"\d-]|true|false|null)/;

/** Where a result's `_meta` holds an error message that is reported beside the output, not as it. */
export const ERROR_META_KEY = "gatehouse/error";

const plainOutputs = new WeakMap<ToolResult, Json>();

/**
 * What CEL, functions and extensions see: the plain value when that hides nothing, else the MCP result itself.
 * Throws `JsonDepthError` for text that holds JSON past the nesting limit. Callers must not change the value.
 */
export function plainOutput(result: ToolResult): Json {
  let output = plainOutputs.get(result);
  if (output === undefined) plainOutputs.set(result, (output = findPlainOutput(result)));
  return output;
}

function findPlainOutput(result: ToolResult): Json {
  const { structuredContent: structured, content = [] } = result;
  const text = onlyText(result);
  if (structured === undefined || structured === null) return text === undefined ? result : parseIfJson(text);
  if (Array.isArray(content) && content.length === 0) return structured;
  if (text === undefined) return result;
  if (text === structured || text === onlyMember(structured)) return structured;
  const parsed = parseIfJson(text);
  return jsonEquals(parsed, structured) || jsonEquals(parsed, onlyMember(structured)) ? structured : result;
}

/** The plain output, and each document that it only wraps: a file's JSON, or one of several blocks. */
export function readingsOf(result: ToolResult): Json[] {
  const { structuredContent: structured, content } = result;
  const output = plainOutput(result);
  if (output !== result && typeof onlyMember(structured) !== "string") return [output];
  const texts = Array.isArray(content) ? content.flatMap((block) => textOf(block) ?? []) : [];
  const documents = [output === result ? structured : undefined, ...texts.map(parseIfJson)];
  return [output, ...documents.filter((document) => typeof document === "object")];
}

/** Builds a whole result from a replacement output. Nothing of `original` is kept but its form and `isError`. */
export function resultFromOutput(output: Json, original?: ToolResult): ToolResult {
  if (isToolResult(output) && !(original && holdsResultLookalike(original))) return output;

  // Many servers wrap a plain answer as {"result": answer} and send the answer alone as text.
  const wrapped = onlyMember(original?.structuredContent);
  const unwraps = original && typeof wrapped === "string" && wrapped === onlyText(original);
  const member = unwraps ? onlyMember(output) : undefined;
  const shown = typeof member === "string" ? member : output;

  const result: ToolResult = {
    content: [{ type: "text", text: typeof shown === "string" ? shown : stringifyJson(shown) }],
  };
  if (original?.structuredContent !== undefined && isJsonObject(output)) result.structuredContent = output;
  if (original?.isError === true) result.isError = true;
  // The next hook sees the very value, also a string that happens to read as JSON.
  plainOutputs.set(result, output);
  return result;
}

/** The message of a failed result, or "" for one that succeeded. */
export function errorTextOf(result: ToolResult): string {
  if (result.isError !== true) return "";
  const beside = isJsonObject(result._meta) ? result._meta[ERROR_META_KEY] : undefined;
  if (typeof beside === "string") return beside;
  const blocks = Array.isArray(result.content) ? result.content : [];
  return blocks.flatMap((block) => textOf(block) ?? []).join("\n") || "The tool reported an error";
}

function isToolResult(value: Json): value is JsonObject {
  if (!isJsonObject(value) || !Array.isArray(value.content)) return false;
  if (value.content.length === 0) {
    return Object.keys(value).every((key) => ["content", "structuredContent", "isError", "_meta"].includes(key));
  }
  return value.content.every((block) => isJsonObject(block) && BLOCK_TYPES.includes(block.type ?? null));
}

/** Some tools return data, such as a chat message, that merely has the shape of a result. */
function holdsResultLookalike(result: ToolResult): boolean {
  const output = plainOutput(result);
  return output !== result && isToolResult(output);
}

function textOf(block: Json | undefined): string | undefined {
  return isJsonObject(block) && block.type === "text" && typeof block.text === "string" ? block.text : undefined;
}

function onlyText({ content }: ToolResult): string | undefined {
  return Array.isArray(content) && content.length === 1 ? textOf(content[0]) : undefined;
}

function onlyMember(value: Json | undefined): Json | undefined {
  const members = isJsonObject(value) ? Object.values(value) : [];
  return members.length === 1 ? members[0] : undefined;
}

function parseIfJson(text: string): Json {
  if (!STARTS_LIKE_JSON.test(text)) return text;
  try {
    return parseJson(text.trimStart());
  } catch (error) {
    if (error instanceof SyntaxError) return text;
    throw error;
  }
}

/** `plainOutput` for where a throw would let a result through unseen, or lose it: one nested too deeply stays whole. */
export function outputOf(result: ToolResult): Json {
  try {
    return plainOutput(result);
  } catch (error) {
    if (error instanceof JsonDepthError) return result;
    throw error;
  }
}
