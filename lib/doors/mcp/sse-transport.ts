import { stringifyJson, type Json } from "@/lib/contracts/json";
import type { Origin } from "@/lib/gateway/types";
import { errorText, readMessage, type RpcId } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import { callerOf } from "@/lib/identity/principal";
import { randomToken } from "@/lib/platform/crypto";
import type { HttpReply, HttpRequest } from "@/lib/platform/exchange";
import { log } from "@/lib/platform/log";
import { isModernRequest, SESSION_HEADER } from "./client";
import type { Mailbox } from "./mailbox";
import type { MethodParts } from "./parts";
import { badRequest } from "./read-body";
import { keyFor } from "./sessions";
import { SseStream, type Posted, type Serve } from "./sse-stream";

const STREAM_PARAM = "sse_stream";
const CLOSING = {
  code: RPC.internal,
  message: "This event stream is closing, so the request was not run. Connect again",
};
/** The code makes a client that tries the stateless revision first go on with `initialize`. */
const NOT_STATELESS = { code: RPC.methodNotFound, message: "Begin with initialize, or connect with Streamable HTTP" };

interface Letter extends Posted {
  readonly keyId: Origin["keyId"];
  /** Of a request. Other messages get no answer. */
  readonly request?: { readonly id: RpcId; readonly isModern: boolean };
}

/** A client of 2024 begins with a `GET`. A Streamable HTTP client has a session by the time that it sends one. */
export function opensSseStream(http: HttpRequest): boolean {
  return http.method === "GET" && !http.header(SESSION_HEADER) && !isModernRequest(http, {});
}

export function isForSseStream(http: HttpRequest): boolean {
  return !http.header(SESSION_HEADER) && http.query.has(STREAM_PARAM);
}

/**
 * The HTTP+SSE transport of revision 2024-11-05. A client holds one stream, and posts its messages to any replica.
 * That one checks the key, and hands the message to the replica with the stream, which runs it.
 */
export class SseTransport {
  constructor(
    private readonly parts: Pick<MethodParts, "config" | "sessions">,
    private readonly mailbox: Mailbox,
    private readonly serve: Serve,
  ) {}

  open(http: HttpRequest, origin: Origin): Promise<HttpReply> {
    const id = randomToken();
    // A client whose stream broke opens another and goes on without `initialize`, so each has a session from the start.
    const stream = new SseStream(this.serve, http, origin, this.parts.sessions.begin(origin, 0));
    const stopReading = this.mailbox.open(keyFor(origin, STREAM_PARAM, id), (letter: Letter) => {
      const { request } = letter;
      if (request?.isModern) return stream.send(errorText(request.id, NOT_STATELESS));
      if (request && stream.takesNoRequests) return stream.send(errorText(request.id, CLOSING));
      const caller = callerOf(this.parts.config.current, origin.user.id, origin.project);
      stream
        .receive(letter, { ...origin, ...caller, keyId: letter.keyId, requestId: letter.id })
        .catch((error) => log.error({ err: error, request: letter.id }, "an MCP request failed"));
    });
    return stream.open(`${http.path}?${STREAM_PARAM}=${id}`, stopReading);
  }

  async post(http: HttpRequest, origin: Origin, body: Json): Promise<HttpReply> {
    const message = readMessage(body);
    if (!message) throw badRequest("The body is not one JSON-RPC 2.0 message");
    const letter: Letter = {
      id: http.id,
      address: http.address,
      headers: { accept: "application/json, text/event-stream", traceparent: http.header("traceparent") },
      text: stringifyJson(body),
      keyId: origin.keyId,
      request:
        message.kind === "request" ? { id: message.id, isModern: isModernRequest(http, message.params) } : undefined,
    };
    const address = keyFor(origin, STREAM_PARAM, http.query.get(STREAM_PARAM) ?? "");
    if (await this.mailbox.handOver(address, letter)) return { status: 202 };
    throw badRequest("This event stream has ended, so the message was not delivered. Connect again", 404);
  }
}
