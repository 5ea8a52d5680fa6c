import { LRUCache } from "lru-cache";
import { stringifyJson } from "@/lib/contracts/json";
import { errorText, isRpcId, parseRpcText, type RpcId } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import { randomToken } from "@/lib/platform/crypto";
import type { HttpReply } from "@/lib/platform/exchange";
import { REVISION_HEADER, type Client } from "./client";
import { EventStream } from "./event-stream";
import type { Mailbox } from "./mailbox";
import { badRequest } from "./read-body";
import {
  FINAL_EVENT_ID,
  ResumableStream,
  RETRY_MS,
  SIGN_OF_LIFE_MS,
  type Claim,
  type Delivery,
} from "./resumable-stream";
import { keyFor } from "./sessions";

/** Clients of earlier revisions fail on an event without data. */
const RESUMING_REVISION = "2025-11-25";
/** A token, the request's id and the event's number. With the id, any replica can answer for a request that is lost. */
const EVENT_ID = /^([\w-]{43}\.([\w-]+))\.(\d{1,15})$/;
const MAX_REQUEST_ID_LENGTH = 200;
/** An answer is kept after it was written, because a connection can be dead before we know it. */
const ENDED = { ttl: 60_000, max: 10_000, maxSize: 32 * 1024 * 1024 };
const SILENCE_MS = { first: 5000, later: 3 * SIGN_OF_LIFE_MS };
const LOST = { code: RPC.internal, message: "The stream can no longer be resumed. The request may have run" };

/** Lets an old client take up a request's stream again with `Last-Event-ID`, on any replica. */
export class Resumptions {
  /** The way to forget each stream that has ended. */
  private readonly ended = new LRUCache<string, () => void>({
    ...ENDED,
    ttlAutopurge: true,
    dispose: (forget) => forget(),
  });

  constructor(private readonly mailbox: Mailbox) {}

  covers({ sessionKey, http }: Client, id: RpcId): boolean {
    const mayResume = sessionKey !== undefined && http.header(REVISION_HEADER) === RESUMING_REVISION;
    return mayResume && stringifyJson(id).length <= MAX_REQUEST_ID_LENGTH;
  }

  begin(client: Client, id: RpcId, connection: EventStream, abandoned: () => void): ResumableStream {
    const name = `${randomToken()}.${Buffer.from(stringifyJson(id)).toString("base64url")}`;
    const ended = (length: number) => this.ended.set(name, forget, { size: Math.min(length + 1, ENDED.maxSize) });
    const stream = new ResumableStream(this.mailbox, name, connection, { abandoned, ended });
    const forget = this.mailbox.open(addressOf(client, name), (claim: Claim) => stream.claim(claim));
    return stream;
  }

  /** Answers a `GET` with `Last-Event-ID`. Undefined for an id that is not of a request's stream. */
  async resume(client: Client): Promise<HttpReply | undefined> {
    const { http } = client;
    const lastEventId = http.header("last-event-id") ?? "";
    if (lastEventId === FINAL_EVENT_ID) return { status: 204 };
    const [, name, encodedId = "", after] = EVENT_ID.exec(lastEventId) ?? [];
    if (!name) return undefined;
    const lost = errorText(requestIdIn(encodedId), LOST);
    const address = addressOf(client, name);
    const replyTo = randomToken();

    let isComplete = false;
    const connection = new EventStream(() => {
      clearTimeout(timer);
      stopReading();
      // If this is lost, the request goes on to its end.
      if (!isComplete) this.mailbox.post(address, { replyTo } satisfies Claim).catch(() => undefined);
    });
    const deliver = ({ event }: Delivery) => {
      clearTimeout(timer);
      timer = setTimeout(giveUp, SILENCE_MS.later);
      if (!event) return;
      connection.send(event.message, event.id);
      isComplete = event.id === FINAL_EVENT_ID;
      if (isComplete) connection.end();
    };
    const giveUp = () => deliver({ event: { id: FINAL_EVENT_ID, message: lost } });
    let timer = setTimeout(giveUp, SILENCE_MS.first);
    const stopReading = this.mailbox.open(replyTo, deliver);
    connection.prime(lastEventId, RETRY_MS);
    await this.mailbox.post(address, { replyTo, after: Number(after) } satisfies Claim).catch((error) => {
      connection.end();
      throw error;
    });
    if (http.signal.aborted) connection.end();
    http.signal.addEventListener("abort", () => connection.end());
    return connection.reply;
  }

  close(): void {
    this.ended.clear();
  }
}

/** Only the same user, in the same session, arrives at the same address. */
const addressOf = ({ origin, sessionKey = "" }: Client, name: string) => keyFor(origin, sessionKey, name);

function requestIdIn(encoded: string): RpcId {
  try {
    const id = parseRpcText(Buffer.from(encoded, "base64url").toString());
    if (isRpcId(id)) return id;
  } catch {
    // Refused below.
  }
  throw badRequest("Last-Event-ID is not the id of an event that Gatehouse sent");
}
