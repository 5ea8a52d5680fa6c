/** The stateless revision: no handshake, and every request describes its client in `_meta`. */
export const MODERN_REVISION = "2026-07-28";

/** The revisions that begin with `initialize`, newest first. */
export const LEGACY_REVISIONS = ["2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05"] as const;

export const RESERVED_META = "io.modelcontextprotocol/";
export const META = {
  revision: `${RESERVED_META}protocolVersion`,
  clientInfo: `${RESERVED_META}clientInfo`,
  capabilities: `${RESERVED_META}clientCapabilities`,
  logLevel: `${RESERVED_META}logLevel`,
  serverInfo: `${RESERVED_META}serverInfo`,
  subscription: `${RESERVED_META}subscriptionId`,
} as const;

export const RPC = {
  parseError: -32700,
  invalidRequest: -32600,
  methodNotFound: -32601,
  invalidParams: -32602,
  internal: -32603,
  /** Before the stateless revision, which uses `invalidParams`. */
  resourceNotFound: -32002,
  headerMismatch: -32020,
  missingCapability: -32021,
  unsupportedRevision: -32022,
  urlElicitationRequired: -32042,
} as const;

/** From the least severe to the most. */
export const LOG_LEVELS: readonly unknown[] = "debug info notice warning error critical alert emergency".split(" ");
