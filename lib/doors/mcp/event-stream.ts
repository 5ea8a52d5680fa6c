import type { HttpReply } from "@/lib/platform/exchange";

export const KEEP_ALIVE_MS = 15_000;
/** Past this, a client that does not read loses notifications instead of filling our memory. */
const MAX_UNREAD_LENGTH = 1024 * 1024;
const HEADERS = {
  "content-type": "text/event-stream",
  "cache-control": "no-cache, no-transform",
  "x-accel-buffering": "no",
};
const DONE = { done: true, value: undefined } as const;

/** Server-sent events to one client. */
export class EventStream implements AsyncIterableIterator<string> {
  /** The opening comment makes the headers leave at once. */
  private unread = ": open\n\n";
  private isEnded = false;
  private wake?: () => void;
  private readonly keepAlive = setInterval(() => this.unread || this.write(": keep-alive\n\n"), KEEP_ALIVE_MS).unref();

  /** `onEnd` is called once, when either side ends it. */
  constructor(private readonly onEnd?: () => void) {}

  get reply(): HttpReply {
    return { status: 200, headers: HEADERS, body: this };
  }

  /** Tells the client from where, and how soon, to resume if the connection closes. */
  prime(id: string, retryMs: number): void {
    this.write(`id: ${id}\nretry: ${retryMs}\ndata: \n\n`);
  }

  send(message: string, id?: string): void {
    this.write(`${id ? `id: ${id}\n` : ""}event: message\ndata: ${message}\n\n`);
  }

  offer(message: string, id?: string): void {
    if (this.unread.length < MAX_UNREAD_LENGTH) this.send(message, id);
  }

  end(): void {
    if (this.isEnded) return;
    this.isEnded = true;
    clearInterval(this.keepAlive);
    this.wake?.();
    this.onEnd?.();
  }

  [Symbol.asyncIterator]() {
    return this;
  }

  async next(): Promise<IteratorResult<string>> {
    while (!this.unread && !this.isEnded) await new Promise<void>((resolve) => (this.wake = resolve));
    const value = this.unread;
    this.unread = "";
    return value ? { done: false, value } : DONE;
  }

  async return(): Promise<IteratorResult<string>> {
    this.unread = "";
    this.end();
    return DONE;
  }

  private write(text: string): void {
    if (this.isEnded) return;
    this.unread += text;
    this.wake?.();
  }
}
