import { setTimeout } from "node:timers/promises";
import { declaresWrite, type ToolDef } from "../definitions/tool.ts";
import { RetryableToolError, ToolError } from "../errors.ts";
import type { ToolMiddleware } from "../middleware/tool.ts";
import { requireInteger, requireNumber, toError } from "../values.ts";
import type { Plugin } from "./plugin.ts";

export interface RetryOptions {
  /** Attempts after the first. Default 3. */
  maxRetries?: number;
  /** The first wait, doubled each time. Default 200. */
  delayMs?: number;
  /** The longest wait. An error that asks for more goes to the caller. Default 5,000. */
  maxDelayMs?: number;
  /** Replaces the rule for which errors are retried. */
  retryOn?(error: Error, tool: ToolDef): boolean;
}

/** Runs the handler again. Other middleware sees one call, and the last error only. */
export function retryPlugin(options: RetryOptions = {}): Plugin {
  const { maxRetries = 3, delayMs = 200, maxDelayMs = 5_000, retryOn = isWorthRetrying } = options;
  requireInteger("maxRetries", maxRetries, 0);
  requireNumber("delayMs", delayMs, 0);
  requireNumber("maxDelayMs", maxDelayMs, 0);

  const middleware: ToolMiddleware = {
    name: "retry",
    async around({ tool, signal }, next) {
      for (let retries = 0; ; retries++) {
        try {
          return await next();
        } catch (error) {
          const asked = error instanceof RetryableToolError ? error.retryAfterMs : undefined;
          const wait = asked ?? Math.min(delayMs * 2 ** retries, maxDelayMs);
          if (retries === maxRetries || wait > maxDelayMs || !retryOn(toError(error), tool)) throw error;
          await setTimeout(wait, undefined, { signal }).catch(() => Promise.reject(error));
        }
      }
    },
  };
  return { name: "retry", middleware: [middleware] };
}

/** A deliberate refusal would only be repeated, and a write that failed half way might be made twice. */
function isWorthRetrying(error: Error, tool: ToolDef): boolean {
  if (error instanceof ToolError) return error instanceof RetryableToolError;
  return !declaresWrite(tool) || tool.annotations?.idempotentHint === true;
}
