import { getOwn, isJsonObject, setOwn, type Json, type JsonObject, type RawNumber } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { isBase64Member, rewriteBase64 } from "./media";

/** Where a text stands: as a key, or as the value of the key with this name. */
export interface Place {
  readonly isKey?: boolean;
  readonly name?: string;
}

/** Each method returns what it was given when there is nothing to change. */
export interface Rewriter {
  /** Given keys as well as values. */
  text(text: string, place: Place): string;
  number?(value: number | RawNumber, place: Place): Json;
  /** A replacement for a member's whole value, or undefined to go inside it. */
  member?(key: string, value: Json): Json | undefined;
}

/** The protocol's own keys, which are never renamed or taken for data. The value of a `FIXED` one is not data either. */
interface Frame {
  readonly [key: string]: Frame;
}
const DATA: Frame = {};
const FIXED: Frame = {};
const RESULT: Frame = {
  content: {
    type: FIXED,
    size: FIXED,
    annotations: { audience: FIXED, priority: FIXED, lastModified: FIXED },
    resource: { uri: DATA, mimeType: DATA, text: DATA, blob: DATA, _meta: DATA },
    ...{ text: DATA, data: DATA, mimeType: DATA, uri: DATA, name: DATA, title: DATA, description: DATA, _meta: DATA },
  },
  resultType: FIXED,
  isError: DATA,
  structuredContent: DATA,
  _meta: DATA,
};

const NOWHERE: Place = {};
export const AS_KEY: Place = { isKey: true };

/** Rewrites every string, key and number but base64 media. What does not change is the same object. */
export function rewriteJson(value: Json, rewriter: Rewriter): Json {
  return rewrite(value, rewriter, DATA, NOWHERE);
}

export function rewriteInput(input: JsonObject, rewriter: Rewriter): JsonObject {
  return rewriteObject(input, rewriter, DATA);
}

/** Like `rewriteJson`, and the outcome is still a valid MCP result. */
export function rewriteResult(result: ToolResult, rewriter: Rewriter): ToolResult {
  return rewriteObject(result, rewriter, RESULT);
}

function rewrite(value: Json, rewriter: Rewriter, frame: Frame, place: Place): Json {
  if (typeof value === "string") return rewriter.text(value, place);
  if (value === null || value === undefined || typeof value === "boolean") return value;
  if (isJsonObject(value)) return rewriteObject(value, rewriter, frame);
  if (!Array.isArray(value)) return rewriter.number ? rewriter.number(value, place) : value;

  let copy: Json[] | undefined;
  for (let index = 0; index < value.length; index++) {
    const item = rewrite(value[index] as Json, rewriter, frame, place);
    if (item !== value[index]) (copy ??= [...value])[index] = item;
  }
  return copy ?? value;
}

function rewriteObject(object: JsonObject, rewriter: Rewriter, frame: Frame): JsonObject {
  const keys = Object.keys(object);
  let copy: JsonObject | undefined;
  let renamed = 0;

  for (let index = 0; index < keys.length; index++) {
    const key = keys[index] as string;
    const inner = frame === DATA ? undefined : getOwn(frame, key);
    const value = rewriteMember(object, key, rewriter, inner);
    let name = inner ? key : rewriter.text(key, AS_KEY);
    if (!copy && name === key && value === object[key]) continue;

    copy ??= Object.fromEntries(keys.slice(0, index).map((earlier) => [earlier, object[earlier] as Json]));
    // Two keys that became the same placeholder must not swallow one another's values.
    const wanted = name;
    while (name !== key && (Object.hasOwn(copy, name) || Object.hasOwn(object, name)))
      name = `${wanted} ${++renamed + 1}`;
    setOwn(copy, name, value);
  }
  return copy ?? object;
}

function rewriteMember(object: JsonObject, key: string, rewriter: Rewriter, inner: Frame | undefined): Json {
  const value = object[key] as Json;
  if (inner === FIXED) return value;
  const whole = inner ? undefined : rewriter.member?.(key, value);
  if (whole !== undefined) return whole;
  if (typeof value === "string" && isBase64Member(object, key, value)) {
    return rewriteBase64(value, String(object.mimeType), (text) => rewriter.text(text, NOWHERE));
  }
  return rewrite(value, rewriter, inner ?? DATA, inner ? NOWHERE : { name: key });
}
