import type { Transform } from "node:stream";
import zlib from "node:zlib";

/** Compression holds events back, and costs time on every call. Some servers and CDNs compress all the same. */
export const UNCOMPRESSED = { "accept-encoding": "identity" };

// A stream that ends without its trailer, or an empty body, is not an error: the messages in it say what is missing.
const unzip = () => zlib.createUnzip({ finishFlush: zlib.constants.Z_SYNC_FLUSH });
const DECODERS = new Map<string, (() => Transform) | undefined>([
  ["gzip", unzip],
  ["x-gzip", unzip],
  ["deflate", unzip],
  ["br", () => zlib.createBrotliDecompress({ finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH })],
  // Node 20 has none.
  ["zstd", (zlib as { createZstdDecompress?: () => Transform }).createZstdDecompress],
]);

/** Undefined for a body that is to be read as it is. That includes a mistaken name, such as `utf-8`. */
export function decoderFor(contentEncoding: unknown): Transform | undefined {
  return typeof contentEncoding === "string" ? DECODERS.get(contentEncoding.trim().toLowerCase())?.() : undefined;
}
