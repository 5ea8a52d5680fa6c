import type { Snapshot } from "@/lib/config/snapshot";
import { stringifyJson, type Json } from "@/lib/contracts/json";
import type { Origin } from "@/lib/gateway/types";
import { abilitiesOf } from "@/lib/gateway/wire/capabilities";
import {
  isRpcId,
  objectOrEmpty,
  readMessage,
  resultText,
  RpcError,
  type RpcMessage,
  type RpcRequest,
} from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import { wasRevoked } from "@/lib/identity/keys";
import { ChurnMap } from "@/lib/platform/churn-map";
import { sha256 } from "@/lib/platform/crypto";
import type { HttpReply, HttpRequest } from "@/lib/platform/exchange";
import { repeat, type Repeating } from "@/lib/platform/repeat";
import { ChangeStreams } from "./change-streams";
import { isModernRequest, legacyClient, modernClient, SESSION_HEADER, type Client } from "./client";
import type { Conversation } from "./conversation";
import { sweepGivers } from "./givers";
import { instructionsFor } from "./instructions";
import { deliverAnswer, LegacyConversation } from "./legacy-conversation";
import { Mailbox } from "./mailbox";
import { initializeResult, LEGACY_METHODS, MODERN_METHODS, type Method } from "./methods";
import { ModernConversation, resume } from "./modern-conversation";
import type { EndpointParts, MethodParts } from "./parts";
import { badRequest, readBody } from "./read-body";
import { conclusionOf, errorReply, jsonReply, Responder } from "./responder";
import { Resumptions } from "./resumptions";
import { Sessions } from "./sessions";
import { isForSseStream, opensSseStream, SseTransport } from "./sse-transport";
import { AUTHORIZING } from "./tool-call";
import { WaitingRoom } from "./waiting-room";

const CANCEL_TOPIC = "mcp-cancel";
const SWEEP_MS = 60_000;
const MAX_BATCH = 100;
const ACCEPTED: HttpReply = { status: 202 };

export interface McpEndpoint {
  /** Never rejects. The caller has authenticated the request and checked its `Origin` and `Host`. */
  handle(request: HttpRequest, origin: Origin): Promise<HttpReply>;
  /** Ends the streams, and the calls that wait for a client to come back. Other calls go on to their end. */
  drain(): void;
  close(): Promise<void>;
}

export function createMcpEndpoint(parts: EndpointParts): McpEndpoint {
  return new Endpoint(parts);
}

class Endpoint implements McpEndpoint {
  private readonly parts: MethodParts;
  private readonly mailbox: Mailbox;
  private readonly streams: ChangeStreams;
  private readonly sse: SseTransport;
  private readonly resumptions: Resumptions;
  private readonly waiting = new WaitingRoom();
  /** The requests of old clients that are under way, by session and id. */
  private readonly cancellable = new ChurnMap<string, Responder>();
  private readonly stopHearingCancels: () => void;
  private readonly sweeping: Repeating;

  constructor(parts: EndpointParts) {
    const sessions = new Sessions(parts);
    this.parts = { ...parts, sessions };
    this.mailbox = new Mailbox(parts);
    this.resumptions = new Resumptions(this.mailbox);
    this.streams = new ChangeStreams(this.parts);
    this.sse = new SseTransport(this.parts, this.mailbox, (http, origin) => this.handle(http, origin));
    this.stopHearingCancels = parts.notifications.subscribe(CANCEL_TOPIC, (key) => this.cancellable.get(key)?.leave());
    this.sweeping = repeat("deleting old MCP state", SWEEP_MS, () =>
      Promise.all([sessions.sweep(), this.mailbox.sweep(), sweepGivers(parts.database)]),
    );
  }

  async handle(http: HttpRequest, origin: Origin): Promise<HttpReply> {
    let id: Json | undefined;
    try {
      if (opensSseStream(http)) return await this.sse.open(http, origin);
      if (http.method !== "POST") return await this.handleSession(http, origin);
      const admitted = this.parts.config.current;
      const body = await readBody(http);
      this.refuseRevoked(origin, admitted);
      if (isForSseStream(http)) return await this.sse.post(http, origin, body);
      if (Array.isArray(body)) return await this.handleBatch(http, origin, body);
      id = objectOrEmpty(body).id;
      const message = readMessage(body);
      if (!message) throw badRequest("The body is not a JSON-RPC 2.0 message");
      if (message.kind === "request" && isModernRequest(http, message.params)) {
        return await this.serveModern(modernClient(http, origin, message), message);
      }
      if (message.kind === "request" && message.method === "initialize") return await this.initialize(origin, message);
      if (isModernRequest(http, {})) return ACCEPTED;
      return await this.serveLegacy(await legacyClient(http, origin, this.parts.sessions), message, true);
    } catch (error) {
      return errorReply(isRpcId(id) ? id : null, error, http.id);
    }
  }

  drain(): void {
    this.streams.close();
    this.waiting.close();
  }

  async close(): Promise<void> {
    this.drain();
    this.stopHearingCancels();
    this.resumptions.close();
    this.parts.sessions.close();
    await Promise.all([this.sweeping.stop(), this.mailbox.close()]);
  }

  /** A slow body or a long batch must not outlast its key. */
  private refuseRevoked({ keyId }: Origin, admitted: Snapshot): void {
    if (wasRevoked(keyId, admitted, this.parts.config.current)) throw badRequest("The key was revoked", 401);
  }

  private async handleSession(http: HttpRequest, origin: Origin): Promise<HttpReply> {
    if ((http.method !== "GET" && http.method !== "DELETE") || isModernRequest(http, {})) {
      const reply = errorReply(null, badRequest("Method not allowed", 405));
      return { ...reply, headers: { ...reply.headers, allow: "POST, GET, DELETE" } };
    }
    const client = await legacyClient(http, origin, this.parts.sessions);
    if (http.method === "GET") return (await this.resumptions.resume(client)) ?? this.streams.openLegacy(client);
    if (!client.sessionKey) throw badRequest("DELETE needs an Mcp-Session-Id");
    await this.parts.sessions.update(client.sessionKey, { ended: true });
    return { status: 200 };
  }

  /** Only the revision of March 2025 has batches. */
  private async handleBatch(http: HttpRequest, origin: Origin, body: Json[]): Promise<HttpReply> {
    if (body.length === 0 || body.length > MAX_BATCH) throw badRequest(`A batch must have 1 to ${MAX_BATCH} messages`);
    const messages = body.map(readMessage).filter((message) => message !== undefined);
    if (messages.length < body.length) throw badRequest("The batch holds something that is not a JSON-RPC 2.0 message");
    if (messages.some((message) => "params" in message && isModernRequest(http, message.params))) {
      throw badRequest("This protocol version has no batches");
    }
    const admitted = this.parts.config.current;
    const client = { ...(await legacyClient(http, origin, this.parts.sessions)), abilities: 0 };
    const bodies = [];
    // In turn, so that one request cannot do the work of a hundred at once.
    for (const message of messages) {
      this.refuseRevoked(origin, admitted);
      bodies.push((await this.serveLegacy(client, message, false)).body);
    }
    const answers = bodies.filter((answer) => typeof answer === "string");
    return answers.length > 0 ? jsonReply(200, `[${answers.join(",")}]`) : ACCEPTED;
  }

  private async initialize(origin: Origin, { id, params }: RpcRequest): Promise<HttpReply> {
    const result = { ...initializeResult(params), ...(await instructionsFor(this.parts, origin)) };
    const session = this.parts.sessions.begin(origin, abilitiesOf(objectOrEmpty(params.capabilities)));
    return jsonReply(200, resultText(id, result), { [SESSION_HEADER]: session });
  }

  private serveModern(client: Client, request: RpcRequest): Promise<HttpReply> {
    if (request.method === "subscriptions/listen") return this.streams.openModern(client, request);
    const method = MODERN_METHODS.get(request.method);
    if (!method) throw new RpcError(RPC.methodNotFound, "Method not found", undefined, 404);
    const responder = new Responder(client, request);
    const { requestState = AUTHORIZING } = request.params;
    if (requestState === AUTHORIZING) {
      void this.run(method, new ModernConversation(client, request, this.mailbox, responder, this.waiting));
    } else {
      resume(this.mailbox, client, request, responder).catch((error) =>
        responder.conclude(conclusionOf(error, client.http.id)),
      );
    }
    return responder.reply;
  }

  private async serveLegacy(client: Client, message: RpcMessage, mayStream: boolean): Promise<HttpReply> {
    if (message.kind !== "request") {
      if (message.kind !== "notification") await deliverAnswer(this.mailbox, client.origin, message);
      else if (message.method === "notifications/cancelled") await this.cancel(client, message.params.requestId);
      return ACCEPTED;
    }
    const method = LEGACY_METHODS.get(message.method);
    if (!method) return errorReply(message.id, new RpcError(RPC.methodNotFound, "Method not found"));
    const responder = new Responder(client, message, mayStream, this.resumptions);
    const key = cancelKey(client, message.id);
    if (key) this.cancellable.set(key, responder);
    void this.run(method, new LegacyConversation(client, message, this.mailbox, responder), key);
    return responder.reply;
  }

  private async run(method: Method, conversation: Conversation, key?: string): Promise<void> {
    try {
      conversation.conclude({ result: await method(this.parts, conversation) });
    } catch (error) {
      conversation.conclude(conclusionOf(error, conversation.client.http.id));
    }
    if (key) this.cancellable.delete(key);
  }

  private async cancel(client: Client, requestId: unknown): Promise<void> {
    const key = cancelKey(client, requestId);
    const responder = key && this.cancellable.get(key);
    if (responder) responder.leave();
    else if (key) await this.parts.notifications.publish(CANCEL_TOPIC, key);
  }
}

/** Clients reuse ids, so without a session nothing says whose request is meant. */
function cancelKey({ sessionKey }: Client, id: unknown): string | undefined {
  if (!sessionKey || !isRpcId(id)) return undefined;
  return `${sessionKey}/${typeof id === "number" ? id : sha256(stringifyJson(id))}`;
}
