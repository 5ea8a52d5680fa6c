import type { Transform } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import { createParser, type EventSourceMessage, type EventSourceParser } from "eventsource-parser";
import type { Dispatcher } from "undici";
import { LIMITS } from "@/lib/contracts/limits";
import { dispatchers } from "@/lib/platform/outbound";
import { SessionCookies } from "./cookies";
import { decoderFor } from "./decoding";
import { networkFailure, TOO_LARGE, type Failure, type Headers } from "./exchange";
import { accountOf, holdOn, noteLimit } from "./holds";

type ResponseHeaders = Record<string, string | string[] | undefined>;

export interface TransferListener {
  /** Whose request it is, unless it is our own. */
  readonly user?: string;
  /** It finishes something that the server has taken on, so it goes out even while the server wants us to wait. */
  readonly isFollowUp?: boolean;
  started?(status: number, headers: ResponseHeaders, isStream: boolean): void;
  event?(event: EventSourceMessage): void;
  retryAfter?(ms: number): void;
  /** `body` is empty for an event stream. */
  ended(status: number, body: string): void;
  failed(problem: Failure): void;
}

/** Where requests go. A redirect within the origin moves it, so that only one request takes the detour. */
export interface Target {
  readonly origin: string;
  path: string;
  readonly account: string;
  readonly cookies: SessionCookies;
}

const placeOf = (url: URL) => ({ origin: url.origin, path: url.pathname + url.search });

/** For a new session, which will send these headers. */
export function targetOf(url: string, headers: Headers): Target {
  return { ...placeOf(new URL(url)), account: accountOf(url, headers), cookies: new SessionCookies() };
}

/** Another address of the same session, if `reference` names one. Credentials go to no other origin. */
export function targetBeside(target: Target, reference: string): Target | undefined {
  const base = target.origin + target.path;
  const place = URL.canParse(reference, base) ? placeOf(new URL(reference, base)) : undefined;
  return place?.origin === target.origin ? { ...target, ...place } : undefined;
}

const MAX_REDIRECTS = 3;
const STOPPED = new Error("Stopped");

/** One HTTP request on a pooled connection, read without stream objects. Calls `ended` or `failed` unless stopped. */
export class Transfer implements Dispatcher.DispatchHandler {
  private controller?: Dispatcher.DispatchController;
  private isOver = false;
  private status = 0;
  private chunks: Buffer[] = [];
  private bytes = 0;
  private stream?: { parser: EventSourceParser; decoder: StringDecoder };
  private decompressor?: Transform;
  private redirects = 0;
  private isRedirected = false;
  private cookieOwner?: string;
  private limited?: (body: string) => Failure;

  constructor(
    private readonly target: Target,
    private readonly method: "GET" | "POST" | "DELETE",
    private readonly headers: Headers,
    private readonly body: string | null,
    private readonly listener: TransferListener,
  ) {}

  start(): this {
    const { target, method, body, listener } = this;
    const { origin, path, cookies } = target;
    const held = listener.isFollowUp ? undefined : holdOn(target.account, listener.user);
    if (held) {
      queueMicrotask(() => this.fail(held));
      return this;
    }
    try {
      this.cookieOwner = cookies.ownerFor(listener.user);
      const cookie = cookies.headerFor(origin + path, this.cookieOwner, this.headers.cookie);
      const headers = cookie ? { ...this.headers, cookie } : this.headers;
      dispatchers.admin.dispatch({ origin, path, method, headers, body }, this);
    } catch (error) {
      this.fail(networkFailure(error as Error, false));
    }
    return this;
  }

  stop(): void {
    if (this.isOver) return;
    this.isOver = true;
    this.chunks = [];
    this.decompressor?.destroy();
    this.controller?.abort(STOPPED);
  }

  get finished(): boolean {
    return this.isOver;
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.controller = controller;
    if (this.isOver) controller.abort(STOPPED);
  }

  onResponseStart(_controller: Dispatcher.DispatchController, status: number, headers: ResponseHeaders): void {
    if (status < 200) return;
    this.status = status;
    const { origin, path, cookies, account } = this.target;
    if (headers["set-cookie"]) cookies.keep(origin + path, this.cookieOwner, headers["set-cookie"]);
    this.limited = noteLimit(account, this.listener.user, status, headers["retry-after"], headers.date);
    if ((status === 307 || status === 308) && this.follow(headers.location)) return;
    this.decompressor = decoderFor(headers["content-encoding"])
      ?.on("data", (chunk: Buffer) => this.take(chunk))
      .on("error", () => this.finish());
    if (this.limited) return;
    const isStream = status < 300 && /^text\/event-stream/i.test(String(headers["content-type"]));
    if (isStream) this.stream = { parser: this.createParser(), decoder: new StringDecoder() };
    this.listener.started?.(status, headers, isStream);
  }

  onResponseData(_controller: Dispatcher.DispatchController, chunk: Buffer): void {
    const { decompressor } = this;
    if (!decompressor) this.take(chunk);
    else if (decompressor.writableLength > LIMITS.toolResultBytes) this.fail(TOO_LARGE);
    else if (!this.isOver) decompressor.write(chunk);
  }

  onResponseEnd(): void {
    this.controller = undefined;
    this.afterBody(() => this.finish());
  }

  onResponseError(_controller: Dispatcher.DispatchController, error: Error): void {
    const problem = this.limited?.("") ?? networkFailure(error, this.controller !== undefined);
    this.afterBody(() => this.fail(problem));
  }

  /** What has arrived may still be on its way through the decompressor. */
  private afterBody(then: () => void): void {
    const { decompressor } = this;
    if (!decompressor || decompressor.readableEnded || this.isOver) then();
    else decompressor.once("end", then).end();
  }

  /** The limits count what comes out of the decompressor. */
  private take(chunk: Buffer): void {
    if (this.isOver) return;
    if (this.stream) return this.stream.parser.feed(this.stream.decoder.write(chunk));
    this.bytes += chunk.length;
    if (this.bytes > LIMITS.toolResultBytes) return this.fail(TOO_LARGE);
    this.chunks.push(chunk);
  }

  private finish(): void {
    if (this.isOver) return;
    const { chunks } = this;
    this.chunks = [];
    if (this.isRedirected) {
      this.isRedirected = false;
      this.start();
      return;
    }
    // Some servers leave out the blank line after their last event.
    this.stream?.parser.feed("\n\n");
    if (this.isOver) return;
    this.stop();
    const body = (chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks)).toString();
    if (this.limited) this.listener.failed(this.limited(body));
    else this.listener.ended(this.status, body);
  }

  private fail(problem: Failure): void {
    if (this.isOver) return;
    this.stop();
    this.listener.failed(problem);
  }

  private follow(location: unknown): boolean {
    const next = typeof location === "string" ? targetBeside(this.target, location) : undefined;
    if (!next || ++this.redirects > MAX_REDIRECTS) return false;
    this.target.path = next.path;
    return (this.isRedirected = true);
  }

  private createParser(): EventSourceParser {
    return createParser({
      maxBufferSize: LIMITS.toolResultBytes,
      onError: (error) => error.type === "max-buffer-size-exceeded" && this.fail(TOO_LARGE),
      onRetry: (ms) => this.listener.retryAfter?.(ms),
      onEvent: (event) => {
        // The parser counts characters, and one may take up to three bytes.
        const mayBeLarge = event.data.length * 3 > LIMITS.toolResultBytes;
        if (mayBeLarge && Buffer.byteLength(event.data) > LIMITS.toolResultBytes) this.fail(TOO_LARGE);
        if (!this.isOver) this.listener.event?.(event);
      },
    });
  }
}

/** Sends a request whose answer does not matter, and gives it up after `timeoutMs`. */
export function sendAndForget(
  target: Target,
  method: "POST" | "DELETE",
  headers: Headers,
  body: string | null,
  timeoutMs: number,
  user?: string,
): Promise<void> {
  return new Promise((resolve) => {
    const finish = () => {
      clearTimeout(timer);
      transfer.stop();
      resolve();
    };
    const timer = setTimeout(finish, timeoutMs);
    const started: TransferListener["started"] = (_status, _headers, isStream) => isStream && finish();
    const listener = { user, started, ended: finish, failed: finish, isFollowUp: method === "POST" };
    const transfer = new Transfer(target, method, headers, body, listener);
    transfer.start();
  });
}
