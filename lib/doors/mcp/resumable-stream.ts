import { log } from "@/lib/platform/log";
import type { EventStream } from "./event-stream";
import type { Mailbox } from "./mailbox";

/** How long a request goes on without its client. Clients that resume are back after `RETRY_MS`. */
const GRACE_MS = 10_000;
export const RETRY_MS = 500;
export const SIGN_OF_LIFE_MS = 10_000;
/** The id of a stream's last event, after which there is nothing to come back for. */
export const FINAL_EVENT_ID = "end";
const MAX_KEPT_NOTICES_LENGTH = 1024 * 1024;
const MAX_KEPT_MESSAGES = 200;
const MAX_UNPOSTED = 100;

/** To the replica that has the request: a client has come back after this event, or has left again. */
export interface Claim {
  readonly replyTo: string;
  readonly after?: number;
}
/** To the replica that has the client. Without an event, it only says that the request is still there. */
export interface Delivery {
  readonly event?: { readonly id: string; readonly message: string };
}

interface Kept {
  readonly number: number;
  readonly id: string;
  readonly message: string;
}
type Reader = Pick<EventStream, "send" | "offer" | "end">;

/** The events about one request, kept so that a client whose connection broke can go on where it was. */
export class ResumableStream implements Reader {
  private readonly messages: Kept[] = [];
  private readonly notices: Kept[] = [];
  private noticesLength = 0;
  private count = 0;
  private isEnded = false;
  private reader?: Reader;
  private replyTo?: string;
  private grace?: NodeJS.Timeout;

  constructor(
    private readonly mailbox: Mailbox,
    private readonly name: string,
    connection: EventStream,
    /** Dropped at the end, as it leads to all that was held for the request. */
    private events: { abandoned(): void; ended(keptLength: number): void } | undefined,
  ) {
    this.reader = connection;
    connection.prime(`${name}.0`, RETRY_MS);
  }

  send(message: string): void {
    const event = this.numbered(message);
    if (this.messages.push(event) > MAX_KEPT_MESSAGES) this.messages.shift();
    this.reader?.send(message, event.id);
  }

  offer(message: string): void {
    const event = this.numbered(message);
    this.notices.push(event);
    this.noticesLength += message.length;
    while (this.noticesLength > MAX_KEPT_NOTICES_LENGTH)
      this.noticesLength -= this.notices.shift()?.message.length ?? 0;
    this.reader?.offer(message, event.id);
  }

  /** A cancelled request ends without an answer. */
  end(answer = ""): void {
    if (this.isEnded) return;
    this.isEnded = true;
    clearTimeout(this.grace);
    this.messages.push({ number: ++this.count, id: FINAL_EVENT_ID, message: answer });
    this.reader?.send(answer, FINAL_EVENT_ID);
    this.attach(undefined);
    this.events?.ended(this.messages.reduce((sum, { message }) => sum + message.length, this.noticesLength));
    this.events = undefined;
  }

  /** The connection of `reader` has closed. */
  lose(reader: Reader | undefined): void {
    if (!reader || reader !== this.reader) return;
    this.attach(undefined);
    this.grace = setTimeout(() => this.events?.abandoned(), GRACE_MS).unref();
  }

  claim({ replyTo, after }: Claim): void {
    if (after === undefined) return replyTo === this.replyTo ? this.lose(this.reader) : undefined;
    clearTimeout(this.grace);
    const reader = mailReader(this.mailbox, replyTo);
    this.attach(reader, replyTo);
    const missed = [...this.notices.slice(-MAX_UNPOSTED), ...this.messages].filter(({ number }) => number > after);
    for (const { id, message } of missed.sort((one, other) => one.number - other.number)) reader.send(message, id);
    if (this.isEnded) this.attach(undefined);
  }

  private attach(reader: Reader | undefined, replyTo?: string): void {
    const previous = this.reader;
    this.reader = reader;
    this.replyTo = replyTo;
    previous?.end();
  }

  private numbered(message: string): Kept {
    const number = ++this.count;
    return { number, id: `${this.name}.${number}`, message };
  }
}

/** A client that has come back, to whichever replica. */
function mailReader(mailbox: Mailbox, address: string): Reader {
  let posting = Promise.resolve();
  let unposted = 0;
  const post = (delivery: Delivery) => {
    unposted++;
    posting = posting
      .then(() => mailbox.post(address, delivery))
      .catch((error) => log.warn({ err: error }, "an event did not reach the replica that resumed its stream"))
      .then(() => void unposted--);
  };
  const signOfLife = setInterval(() => post({}), SIGN_OF_LIFE_MS).unref();
  const send = (message: string, id = "") => post({ event: { id, message } });
  post({});
  return {
    send,
    offer: (message, id) => (unposted < MAX_UNPOSTED ? send(message, id) : undefined),
    end: () => clearInterval(signOfLife),
  };
}
