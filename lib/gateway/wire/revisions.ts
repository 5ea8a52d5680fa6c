import { REVISIONS } from "@/lib/contracts/gateway/servers";

/**
 * The stateless revision has no handshake, and every request describes its client in `_meta`. The others begin with
 * `initialize`.
 */
export const [MODERN_REVISION, ...LEGACY_REVISIONS] = REVISIONS;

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
