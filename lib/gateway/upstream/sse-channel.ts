import { UNCOMPRESSED } from "./decoding";
import type { SessionCookies } from "./cookies";
import { deliverShared } from "./deliver";
import { failure, httpFailure, NOT_MCP, type Channel, type Exchange, type Headers, type Sink } from "./exchange";
import { sendAndForget, targetBeside, targetOf, Transfer, type Target } from "./http-transfer";

const POST_TIMEOUT_MS = 5000;

/** The HTTP+SSE transport of 2024: one event stream down, which names the address for messages up. */
export class SseChannel implements Channel {
  readonly hasStreams = false;
  readonly cookies: SessionCookies;
  private readonly stream: Transfer;
  private readonly headers: Headers;
  private readonly endpoint: Promise<Target>;

  constructor(url: string, headers: Headers, sink: Sink) {
    this.headers = { ...headers, "content-type": "application/json" };
    let found: (endpoint: Target) => void;
    this.endpoint = new Promise((resolve) => (found = resolve));
    const own = targetOf(url, headers);
    this.cookies = own.cookies;
    this.stream = new Transfer(own, "GET", { ...UNCOMPRESSED, ...headers, accept: "text/event-stream" }, null, {
      started: (status, reply, isStream) => isStream || sink.end(status < 300 ? NOT_MCP : httpFailure(status, reply)),
      event: ({ event = "message", data }) => {
        if (event === "message") return deliverShared(data, sink);
        if (event !== "endpoint") return;
        const endpoint = targetBeside(own, data);
        if (endpoint) found(endpoint);
        else sink.end(failure("not_sent", "The server named a message address on another origin"));
      },
      ended: () => sink.end(failure("unknown", "The server closed its event stream", { hint: "dropped" })),
      failed: (problem) => sink.end(problem),
    });
    queueMicrotask(() => this.stream.start());
  }

  request(exchange: Exchange, body: string, headers?: Headers): void {
    void this.endpoint.then((endpoint) => {
      if (exchange.settled) return;
      const transfer = new Transfer(endpoint, "POST", { ...this.headers, ...headers }, body, {
        user: exchange.options.user,
        started: (status, reply) => {
          if (status < 300) return;
          exchange.settle({ ...httpFailure(status, reply), ...(status === 404 && { hint: "stale" }) });
        },
        ended() {},
        failed: (problem) => exchange.settle(problem),
      });
      // The answer can overtake the acknowledgement, whose connection is worth keeping.
      exchange.release = () => transfer.finished || setTimeout(() => transfer.stop(), 1000).unref();
      transfer.start();
    });
  }

  async post(body: string, user?: string): Promise<void> {
    await sendAndForget(await this.endpoint, "POST", this.headers, body, POST_TIMEOUT_MS, user);
  }

  async close(): Promise<void> {
    this.stream.stop();
  }
}
