import { isJsonObject, parseJson, RawNumber, stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";

export type RpcId = string | number | RawNumber;

export interface RpcRequest {
  readonly kind: "request";
  readonly id: RpcId;
  readonly method: string;
  readonly params: JsonObject;
}
export interface RpcNotification {
  readonly kind: "notification";
  readonly method: string;
  readonly params: JsonObject;
}
export interface RpcFault {
  readonly code: number;
  readonly message: string;
  readonly data?: Json;
}
export type RpcResponse =
  | { readonly kind: "result"; readonly id: RpcId; readonly result: JsonObject }
  | ({ readonly kind: "error"; readonly id: RpcId | null } & RpcFault);
export type RpcMessage = RpcRequest | RpcNotification | RpcResponse;

/** An error that is answered in the protocol's own form. */
export class RpcError extends Error implements RpcFault {
  constructor(
    readonly code: number,
    message: string,
    readonly data?: Json,
    readonly status = 200,
  ) {
    super(message);
  }
}

/** The message and its `params` or `result` wrap what the nesting limit is about. */
const ENVELOPE_DEPTH = 2;

/** Throws `SyntaxError` or `JsonDepthError`. */
export function parseRpcText(text: string): Json {
  return parseJson(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text, ENVELOPE_DEPTH);
}

export function isRpcId(value: unknown): value is RpcId {
  return typeof value === "string" || typeof value === "number" || value instanceof RawNumber;
}

/** Undefined for anything that is not exactly one kind of JSON-RPC 2.0 message. */
export function readMessage(value: Json): RpcMessage | undefined {
  if (!isJsonObject(value) || value.jsonrpc !== "2.0") return undefined;
  const { id, method, result, error } = value;
  if (method !== undefined) {
    const params = value.params ?? {};
    if (typeof method !== "string" || !isJsonObject(params) || result !== undefined || error !== undefined) return;
    if (id === undefined) return { kind: "notification", method, params };
    return isRpcId(id) ? { kind: "request", id, method, params } : undefined;
  }
  // Some servers write the unused member as null.
  if (error === undefined || error === null) {
    return isRpcId(id) && isJsonObject(result) ? { kind: "result", id, result } : undefined;
  }
  if (!isJsonObject(error) || typeof error.code !== "number" || (result ?? null) !== null) return undefined;
  const message = typeof error.message === "string" ? error.message : "";
  return { kind: "error", id: isRpcId(id) ? id : null, code: error.code, message, data: error.data };
}

export function requestText(id: RpcId, method: string, params: JsonObject): string {
  return stringifyJson({ jsonrpc: "2.0", id, method, params });
}

export function notificationText(method: string, params?: JsonObject): string {
  return stringifyJson({ jsonrpc: "2.0", method, params });
}

/** `result` may be JSON text already. */
export function resultText(id: RpcId, result: JsonObject | string): string {
  if (typeof result === "string") return `{"jsonrpc":"2.0","id":${stringifyJson(id)},"result":${result}}`;
  return stringifyJson({ jsonrpc: "2.0", id, result });
}

export function errorText(id: RpcId | null, { code, message, data }: RpcFault): string {
  return stringifyJson({ jsonrpc: "2.0", id, error: { code, message, data } });
}

const NOTHING: JsonObject = Object.freeze({});

export function objectOrEmpty(value: Json | undefined): JsonObject {
  return isJsonObject(value) ? value : NOTHING;
}

export function objectsIn(value: Json | undefined): JsonObject[] {
  return Array.isArray(value) ? value.filter(isJsonObject) : [];
}
