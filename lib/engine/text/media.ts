import { isUtf8 } from "node:buffer";
import type { JsonObject } from "@/lib/contracts/json";

const NOT_BASE64 = /[^A-Za-z0-9+/=_\r\n-]/;
const TEXT_TYPE = /^text\/|[/+-](?:json|ndjson|xml|yaml|toml|csv|javascript|sql)\b/i;
const MEDIA_TYPE = /^(?:image|audio|video|font)\/|^application\/pdf/i;

/** Whether this member of an MCP image, audio clip or binary resource holds its bytes. */
export function isBase64Member(object: JsonObject, key: string, value: string): boolean {
  const isBytes =
    key === "blob"
      ? typeof object.uri === "string"
      : key === "data" && typeof object.mimeType === "string" && (object.type === "image" || object.type === "audio");
  return isBytes && !NOT_BASE64.test(value);
}

export const isDeclaredText = ({ mimeType }: JsonObject) => TEXT_TYPE.test(String(mimeType));

export const holdsMedia = (object: JsonObject) => !isDeclaredText(object) && MEDIA_TYPE.test(String(object.mimeType));

/** Rewrites base64 that holds text, by its type or for lack of one by its bytes. Media is returned as it is. */
export function rewriteBase64(base64: string, mimeType: string, rewrite: (text: string) => string): string {
  const isText = TEXT_TYPE.test(mimeType);
  if (!isText && MEDIA_TYPE.test(mimeType)) return base64;

  const bytes = Buffer.from(base64, "base64");
  const mark = bytes.length % 2 === 0 ? bytes.toString("hex", 0, 2) : "";
  const isUtf16 = mark === "fffe" || mark === "feff";
  // Latin-1 gives every byte back unchanged, whatever the real encoding is.
  const encoding = isUtf16 ? "utf16le" : isUtf8(bytes) ? "utf8" : "latin1";
  if (encoding === "latin1" && !isText) return base64;

  const inOrder = (buffer: Buffer) => (mark === "feff" ? buffer.swap16() : buffer);
  const text = inOrder(bytes).toString(encoding);
  const rewritten = rewrite(text);
  return rewritten === text ? base64 : inOrder(Buffer.from(rewritten, encoding)).toString("base64");
}
