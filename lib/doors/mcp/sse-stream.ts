import { PassThrough } from "node:stream";
import { createParser } from "eventsource-parser";
import type { Origin } from "@/lib/gateway/types";
import type { HttpReply, HttpRequest } from "@/lib/platform/exchange";
import { SESSION_HEADER } from "./client";

/** Results cannot be dropped as notifications can, so a client that is this far behind loses its stream. */
const MAX_UNREAD_BYTES = 64 * 1024 * 1024;

/** Answers a request in Streamable HTTP, and never rejects. */
export type Serve = (http: HttpRequest, origin: Origin) => Promise<HttpReply>;

/** What the stream's replica must know of a client's `POST`. */
export interface Posted extends Pick<HttpRequest, "id" | "address"> {
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly text: string;
}

/** Acts as a Streamable HTTP client for one client of the 2024 transport, and puts every answer on its one stream. */
export class SseStream {
  private readonly output = new PassThrough({ encoding: "utf8" });
  private readonly left = new AbortController();
  private listening?: AbortController;
  private unanswered = 0;
  private isEnding = false;

  constructor(
    private readonly serve: Serve,
    private readonly opening: HttpRequest,
    private readonly opener: Origin,
    private session: string,
  ) {}

  /** `onEnd` is called once, when the stream has ended or was refused. */
  async open(endpoint: string, onEnd: () => void): Promise<HttpReply> {
    this.left.signal.addEventListener("abort", onEnd);
    this.write(`event: endpoint\ndata: ${endpoint}\n\n`);
    const reply = await this.listen(this.opener);
    if (reply.status !== 200) return reply;
    const { signal } = this.opening;
    if (signal.aborted) this.end();
    signal.addEventListener("abort", () => this.end());
    return { ...reply, body: this.output };
  }

  /** True once only the requests under way keep it open. */
  get takesNoRequests(): boolean {
    return this.isEnding;
  }

  async receive(posted: Posted, origin: Origin): Promise<void> {
    this.unanswered++;
    try {
      const reply = await this.serve(this.request("POST", posted, this.left.signal), origin);
      const session = reply.headers?.[SESSION_HEADER];
      if (typeof session === "string") {
        this.session = session;
        await this.listen({ ...origin, keyId: this.opener.keyId });
      }
      await this.copy(reply);
    } finally {
      this.unanswered--;
      this.endIfDone();
    }
  }

  send(message: string): void {
    this.write(`event: message\ndata: ${message}\n\n`);
  }

  /** The session's stream of changes. It ends when the key is revoked or the replica stops, and this one follows. */
  private async listen(origin: Origin): Promise<HttpReply> {
    const previous = this.listening;
    const own = (this.listening = new AbortController());
    const { id, address } = this.opening;
    const headers = { accept: this.opening.header("accept") };
    const reply = await this.serve(this.request("GET", { id, address, headers, text: "" }, own.signal), origin);
    previous?.abort();
    if (this.left.signal.aborted) own.abort();
    void this.copy(reply.status === 200 ? reply : {}).then(() => {
      this.isEnding ||= this.listening === own;
      this.endIfDone();
    });
    return reply;
  }

  private request(method: string, { id, address, headers, text }: Posted, signal: AbortSignal): HttpRequest {
    const all: Posted["headers"] = { ...headers, "content-type": "application/json", [SESSION_HEADER]: this.session };
    const { path } = this.opening;
    const body = async () => Buffer.from(text);
    return { id, address, method, path, signal, body, query: new URLSearchParams(), header: (name) => all[name] };
  }

  private async copy({ body = "" }: Pick<HttpReply, "body">): Promise<void> {
    if (typeof body === "string") return body ? this.send(body) : undefined;
    const parser = createParser({
      onEvent: ({ data }) => data && this.send(data),
      onComment: (comment) => this.write(`: ${comment}\n\n`),
    });
    for await (const chunk of body) parser.feed(chunk);
  }

  private write(text: string): void {
    if (this.left.signal.aborted) return;
    if (this.output.writableLength < MAX_UNREAD_BYTES) this.output.write(text);
    else this.end();
  }

  private endIfDone(): void {
    if (this.isEnding && this.unanswered === 0) this.end();
  }

  private end(): void {
    if (this.left.signal.aborted) return;
    this.left.abort();
    this.listening?.abort();
    this.output.end();
  }
}
