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
