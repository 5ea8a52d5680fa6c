import { GatehouseError } from "@/lib/contracts/errors";
import { formatBytes } from "@/lib/contracts/limits";

/**
 * An HTTP request and its answer, apart from how they travel. The standard `Request` and `Response` cost more to
 * build than a governed call takes, so handlers use these, and adapters serve them from `node:http` or from Next.
 */
export interface HttpRequest {
  readonly id: string;
  readonly method: string;
  /** Still percent-encoded. */
  readonly path: string;
  readonly query: URLSearchParams;
  /** The true peer, or the client that a trusted proxy names. */
  readonly address: string;
  /** Aborted when the client leaves before the answer is complete. Made on first use. */
  readonly signal: AbortSignal;
  /** `name` in lower case. */
  header(name: string): string | undefined;
  /** The raw bytes. Rejects with `too_large` as soon as `maxBytes` is passed. */
  body(maxBytes: number): Promise<Buffer>;
}

export interface HttpReply {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string | string[]>>;
  /** An iterable is streamed with back-pressure, and closed if the client leaves. */
  readonly body?: string | AsyncIterable<string>;
}

/** Next hides the socket, so the server puts these on each request it hands over, replacing any that a client sent. */
export const ADDRESS_HEADER = "x-gatehouse-address";
export const REQUEST_ID_HEADER = "x-request-id";

/** On every API answer, unless the route says otherwise. */
export const API_HEADERS = { "cache-control": "no-store", "x-content-type-options": "nosniff" } as const;

export function tooLarge(maxBytes: number): GatehouseError {
  return new GatehouseError("too_large", `The request is larger than the limit of ${formatBytes(maxBytes)}`);
}
