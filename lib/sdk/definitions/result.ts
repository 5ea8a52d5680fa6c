import { isSpecType, type CallToolResult, type ContentBlock } from "@modelcontextprotocol/server";
import { isRecord } from "../values.ts";

/** A handler's value as MCP content. An object with keys beyond a known shape's is data, so none of it is lost. */
export function normalizeResult(value: unknown): ContentBlock[] {
  if (value === null || value === undefined) return [{ type: "text", text: "" }];
  if (typeof value !== "object") return [{ type: "text", text: String(value) }];
  if (isToolResult(value)) return value.content;
  if (hasOnlyKeys(value, ["text"]) && typeof value.text === "string") return [{ type: "text", text: value.text }];
  if (hasOnlyKeys(value, ["image", "mimeType"]) && typeof value.image === "string") {
    if (typeof value.mimeType === "string") return [{ type: "image", data: value.image, mimeType: value.mimeType }];
    const image = { type: "image", data: value.image, mimeType: "image/png" };
    if (value.mimeType === undefined && isSpecType.ImageContent(image)) return [image];
  }
  return [{ type: "text", text: toJsonText(value) }];
}

/** A copy that later changes to `value` do not reach. */
export function toToolResult(value: unknown): CallToolResult {
  return isToolResult(value) ? (JSON.parse(toJsonText(value)) as CallToolResult) : { content: normalizeResult(value) };
}

export function isToolResult(value: unknown): value is CallToolResult {
  return (
    hasOnlyKeys(value, ["content", "structuredContent", "isError", "_meta"]) &&
    Array.isArray(value.content) &&
    value.content.every(isContentBlock)
  );
}

/** By its shape alone: bad base64 must not turn a result, and its `isError`, into text. */
function isContentBlock(block: unknown): boolean {
  return isSpecType.ContentBlock(isRecord(block) && typeof block.data === "string" ? { ...block, data: "" } : block);
}

export function isErrorResult(value: unknown): boolean {
  return isRecord(value) && value.isError === true && isToolResult(value);
}

export function hasOnlyKeys(value: unknown, keys: readonly string[]): value is Record<string, unknown> {
  return isRecord(value) && Object.keys(value).every((key) => keys.includes(key));
}

/** Indented JSON that also carries what `JSON.stringify` refuses or empties. */
export function toJsonText(value: unknown): string {
  return JSON.stringify(value, (_key, item: unknown) => asJsonValue(item), 2);
}

function asJsonValue(item: unknown): unknown {
  if (typeof item === "bigint") return item.toString();
  if (item instanceof Map) return Object.fromEntries(item);
  return item instanceof Set ? [...item] : item;
}
