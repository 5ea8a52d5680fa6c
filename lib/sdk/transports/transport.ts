import type { Server } from "@modelcontextprotocol/server";
import type { Logger } from "../logger.ts";
import type { Optional } from "../values.ts";
import type { Identify } from "./client-id.ts";

export interface HttpTransportConfig {
  /** `http` serves `/mcp`. `sse` adds the older transport at `/sse`. */
  type: "http" | "sse";
  /** Default 3100. With 0 the system picks one: read it from `status().url`. */
  port?: number;
  /** Default 127.0.0.1. */
  host?: string;
  /** Host names to answer to, besides loopback's. Left out, a server that is not on loopback answers to any. */
  allowedHosts?: readonly string[];
  /** Browser origins that may call, such as `https://app.example.org`. They get CORS headers. */
  allowedOrigins?: readonly string[];
}

export type TransportConfig = { type: "stdio" } | HttpTransportConfig;

/** Sees each HTTP request first. May set response headers, or answer by returning a `Response`. */
export type RequestHook = (event: {
  /** To read the body and still pass the request on, read a `clone()`. */
  request: Request;
  set: { headers: Record<string, string> };
}) => Optional<Response>;

/** What a transport needs from its server. */
export interface TransportHost {
  createServer(identify: Identify): Server;
  readonly requestHooks: readonly RequestHook[];
  readonly logger: Logger;
}

export interface Connection {
  readonly url?: string;
  toolsChanged(): void;
  close(): Promise<void>;
}

export interface Transport {
  /** Runs before any start hook, and returns its own undoing. */
  prepare?(): () => void;
  /** `onEnd` is called when no client can ever come again. */
  open(onEnd: () => void): Promise<Connection>;
}
