import { createHash } from "node:crypto";
import { isInputRequiredResult } from "@modelcontextprotocol/server";
import { LRUCache } from "lru-cache";
import { isErrorResult } from "../definitions/result.ts";
import { declaresWrite } from "../definitions/tool.ts";
import type { ToolMiddleware, ToolMiddlewareContext } from "../middleware/tool.ts";
import { requireInteger } from "../values.ts";
import type { Plugin } from "./plugin.ts";

export interface CacheOptions {
  /** Default 60,000. */
  ttlMs?: number;
  /** Default 1,000. */
  maxEntries?: number;
  /** Tools that are never cached, besides those whose annotations say that they write. */
  exclude?: readonly string[];
}

const MAX_CACHED_CHARS = 64 * 1024 * 1024;
/** Headers that differ from call to call and name nobody. Any other might say who is calling. */
const PER_CALL_HEADERS = new Set(["content-length", "traceparent", "tracestate", "x-request-id"]);

/** Reuses a result only when all that the handler can learn about the call and its caller is the same. */
export function cachePlugin({ ttlMs = 60_000, maxEntries = 1_000, exclude = [] }: CacheOptions = {}): Plugin {
  const cache = new LRUCache<string, { value: unknown }>({
    ttl: requireInteger("ttlMs", ttlMs, 1),
    max: requireInteger("maxEntries", maxEntries, 1),
    maxSize: MAX_CACHED_CHARS,
  });

  const middleware: ToolMiddleware = {
    name: "cache",
    async around(context, next) {
      const key = declaresWrite(context.tool) || exclude.includes(context.tool.name) ? undefined : keyFor(context);
      if (key === undefined) return next();
      const hit = cache.get(key);
      if (hit) return structuredClone(hit.value);

      const value = await next();
      const size = isErrorResult(value) || isInputRequiredResult(value) ? undefined : plainText(value)?.length;
      if (size) cache.set(key, { value: structuredClone(value) }, { size });
      return value;
    },
  };
  return { name: "cache", middleware: [middleware], onStop: () => cache.clear() };
}

function keyFor(context: ToolMiddlewareContext): string | undefined {
  const { serverName, tool, params, sessionId, metadata, mcpContext } = context;
  if (mcpContext?.inputResponses) return undefined;
  const headers = Object.entries(context.headers).filter(([name]) => !PER_CALL_HEADERS.has(name));
  const text = plainText([serverName, tool.name, params, sessionId, metadata, Object.fromEntries(headers)]);
  return text && createHash("sha256").update(text).digest("base64");
}

/** The same text for equal plain data. Undefined for anything else, which may hide what tells two values apart. */
function plainText(value: unknown): string | undefined {
  try {
    return write(value);
  } catch {
    return undefined;
  }
}

function write(value: unknown): string {
  if (typeof value === "function" || typeof value === "symbol") throw new TypeError("Not plain data");
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return `${typeof value}:${String(value)}`;
  if (value instanceof Date) return `date:${value.getTime()}`;
  if (Array.isArray(value)) return `[${value.map(write).join()}]`;
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value))) throw new TypeError("Not plain data");
  const members = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${members.map(([key, item]) => `${JSON.stringify(key)}:${write(item)}`).join()}}`;
}
