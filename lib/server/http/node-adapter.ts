import { randomUUID } from "node:crypto";
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { GatehouseError } from "@/lib/contracts/errors";
import { clientAddress, type Cidr } from "@/lib/platform/addresses";
import { API_HEADERS, REQUEST_ID_HEADER, tooLarge, type HttpReply, type HttpRequest } from "@/lib/platform/exchange";
import { log } from "@/lib/platform/log";

/** Whatever a call does not ask for is never made. */
export class NodeRequest implements HttpRequest {
  readonly id = randomUUID();
  readonly method: string;
  readonly path: string;
  readonly #search: string;
  #aborter: AbortController | undefined;

  constructor(
    private readonly incoming: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly trustedProxies: readonly Cidr[],
  ) {
    const url = incoming.url ?? "/";
    const mark = url.indexOf("?");
    this.method = incoming.method ?? "GET";
    const path = mark === -1 ? url : url.slice(0, mark);
    // Some MCP clients add a slash to the URL that they are given, and not all follow a redirect.
    this.path = path === "/api/mcp/" ? "/api/mcp" : path;
    this.#search = mark === -1 ? "" : url.slice(mark);
  }

  get query(): URLSearchParams {
    return new URLSearchParams(this.#search);
  }

  get address(): string {
    return clientAddress(this.incoming.socket.remoteAddress ?? "", this.header("x-forwarded-for"), this.trustedProxies);
  }

  get signal(): AbortSignal {
    if (!this.#aborter) {
      const aborter = (this.#aborter = new AbortController());
      if (this.response.destroyed) aborter.abort();
      else this.response.on("close", () => this.response.writableFinished || aborter.abort());
    }
    return this.#aborter.signal;
  }

  header(name: string): string | undefined {
    const value = this.incoming.headers[name];
    return Array.isArray(value) ? value.join(", ") : value;
  }

  body(maxBytes: number): Promise<Buffer> {
    const { incoming } = this;
    return new Promise((resolve, reject) => {
      const leave = () => reject(new GatehouseError("invalid_request", "The request ended before its body did"));
      if (Number(incoming.headers["content-length"]) > maxBytes) return reject(tooLarge(maxBytes));
      if (incoming.destroyed) return leave();
      let chunks: Buffer[] = [];
      let size = 0;
      incoming.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size <= maxBytes) return void chunks.push(chunk);
        // The rest is read and dropped, so that a client that is still sending gets the answer and not a reset.
        if (size - chunk.length <= maxBytes) reject(tooLarge(maxBytes));
        chunks = [];
      });
      incoming.on("end", () => resolve(chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks)));
      incoming.on("error", leave);
    });
  }
}

export function writeReply(
  response: ServerResponse,
  request: HttpRequest,
  { status, headers, body = "" }: HttpReply,
): void {
  // Not a spread, which here would make V8 build a new object shape for every answer.
  const all: OutgoingHttpHeaders = Object.assign({}, API_HEADERS, headers);
  all[REQUEST_ID_HEADER] = request.id;
  if (typeof body === "string") {
    if (status !== 204) all["content-length"] = Buffer.byteLength(body);
    response.writeHead(status, all).end(body);
    return;
  }
  response.writeHead(status, all).flushHeaders();
  // A failure destroys the response, so that a cut stream cannot be taken for a whole one.
  pipeline(Readable.from(body, { highWaterMark: 1 }), response).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ERR_STREAM_PREMATURE_CLOSE")
      log.warn({ err: error, request: request.id }, "an answer was cut short");
  });
}
