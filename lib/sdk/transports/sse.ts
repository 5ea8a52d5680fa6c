import { randomUUID } from "node:crypto";
import {
  DEFAULT_MAX_REQUEST_BODY_SIZE,
  deserializeMessage,
  isJsonContentType,
  readRequestBody,
  type JSONRPCMessage,
  type Server,
  type Transport,
} from "@modelcontextprotocol/server";
import { attempt } from "../logger.ts";
import { always } from "./client-id.ts";
import { refusal } from "./node-adapter.ts";
import type { TransportHost } from "./transport.ts";

const KEEP_ALIVE_MS = 15_000;

/** One client's event stream, in the HTTP+SSE transport of protocol revision 2024-11-05. */
class EventStream implements Transport {
  readonly sessionId = randomUUID();
  readonly body: ReadableStream<Uint8Array>;
  onmessage: Transport["onmessage"];
  onclose: Transport["onclose"];
  #controller: ReadableStreamDefaultController<Uint8Array> | undefined;
  readonly #keepAlive = setInterval(() => this.#write(": keep-alive"), KEEP_ALIVE_MS).unref();

  constructor() {
    this.body = new ReadableStream({
      start: (controller) => void (this.#controller = controller),
      cancel: () => this.#end(),
    });
  }

  async start(): Promise<void> {
    this.#write(`event: endpoint\ndata: /messages?sessionId=${this.sessionId}`);
  }

  async send(message: JSONRPCMessage): Promise<void> {
    this.#write(`event: message\ndata: ${JSON.stringify(message)}`);
  }

  async close(): Promise<void> {
    this.#controller?.close();
    this.#end();
  }

  #write(event: string): void {
    this.#controller?.enqueue(Buffer.from(`${event}\n\n`));
  }

  #end(): void {
    if (!this.#controller) return;
    this.#controller = undefined;
    clearInterval(this.#keepAlive);
    this.onclose?.();
  }
}

export class SseSessions {
  readonly #sessions = new Map<string | null, { stream: EventStream; server: Server }>();

  constructor(private readonly host: TransportHost) {}

  async open(): Promise<Response> {
    const stream = new EventStream();
    const server = this.host.createServer(always(stream.sessionId));
    this.#sessions.set(stream.sessionId, { stream, server });
    stream.onclose = () => this.#sessions.delete(stream.sessionId);
    await server.connect(stream);
    return new Response(stream.body, { headers: { "content-type": "text/event-stream", "cache-control": "no-store" } });
  }

  async receive(request: Request): Promise<Response> {
    const session = this.#sessions.get(new URL(request.url).searchParams.get("sessionId"));
    if (!session) return refusal(404, "No such session. Open one with GET /sse");
    if (!isJsonContentType(request.headers.get("content-type"))) return refusal(415, "Send application/json");
    const body = await readRequestBody(request);
    if (body.tooLarge) return refusal(413, `The body is over the limit of ${DEFAULT_MAX_REQUEST_BODY_SIZE} bytes`);

    let message: JSONRPCMessage;
    try {
      message = deserializeMessage(body.text);
    } catch {
      return refusal(400, "The body is not a JSON-RPC message");
    }
    session.stream.onmessage?.(message, { request });
    return new Response(null, { status: 202 });
  }

  toolsChanged(): void {
    for (const { server } of this.#sessions.values()) {
      void attempt(this.host.logger, "Announcing new tools", () => server.sendToolListChanged());
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#sessions.values()].map(({ server }) => server.close()));
  }
}
