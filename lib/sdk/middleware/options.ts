import type { LoggingOptions } from "../logger.ts";

const LOG_LEVELS = { DEBUG: "debug", INFO: "info", WARNING: "warn", ERROR: "error" } as const;
export type LogLevel = keyof typeof LOG_LEVELS;

/** Settings of the built-in middleware. Every switch is on by default. */
export interface MiddlewareOptions {
  enableLogging?: boolean;
  logLevel?: LogLevel;
  enableErrorHandling?: boolean;
  maskErrorDetails?: boolean;
}

function parseLogLevel(name: string, text: string): LogLevel {
  const level = text.trim().toUpperCase();
  if (Object.hasOwn(LOG_LEVELS, level)) return level as LogLevel;
  throw new TypeError(`${name} must be one of ${Object.keys(LOG_LEVELS).join(", ")}, not "${text}"`);
}

export function loggerLevel(logLevel: LogLevel | undefined): LoggingOptions["level"] {
  return logLevel && LOG_LEVELS[parseLogLevel("logLevel", logLevel)];
}

/** A value that is not understood is an error: a typing slip must not unmask errors. */
export function middlewareOptionsFromEnv(
  env: Record<string, string | undefined> = process.env,
): Required<MiddlewareOptions> {
  function flag(name: string): boolean {
    const text = env[name]?.trim().toLowerCase() || "true";
    if (["true", "1", "yes", "on"].includes(text)) return true;
    if (["false", "0", "no", "off"].includes(text)) return false;
    throw new TypeError(`${name} must be true or false, not "${env[name]}"`);
  }
  return {
    enableLogging: flag("MCP_MIDDLEWARE_ENABLE_LOGGING"),
    logLevel: parseLogLevel("MCP_MIDDLEWARE_LOG_LEVEL", env.MCP_MIDDLEWARE_LOG_LEVEL?.trim() || "INFO"),
    enableErrorHandling: flag("MCP_MIDDLEWARE_ENABLE_ERROR_HANDLING"),
    maskErrorDetails: flag("MCP_MIDDLEWARE_MASK_ERROR_DETAILS"),
  };
}
