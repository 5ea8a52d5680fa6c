import { GatehouseError } from "@/lib/contracts/errors";
import { stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import {
  errorText,
  notificationText,
  objectOrEmpty,
  resultText,
  RpcError,
  type RpcFault,
  type RpcId,
  type RpcRequest,
} from "@/lib/gateway/wire/json-rpc";
import { META, RPC } from "@/lib/gateway/wire/revisions";
import type { HttpReply } from "@/lib/platform/exchange";
import { log } from "@/lib/platform/log";
import { VERSION } from "@/lib/platform/package-info";
import { acceptsStream, prefersStream, type Client } from "./client";
import { EventStream, KEEP_ALIVE_MS } from "./event-stream";
import type { ResumableStream } from "./resumable-stream";
import type { Resumptions } from "./resumptions";

export const SERVER_INFO = { name: "gatehouse", title: "Gatehouse", version: VERSION };
export const OWN_META = { [META.serverInfo]: SERVER_INFO };
const JSON_HEADERS = { "content-type": "application/json" };
/** Most calls are over before this, and so never pay for watching the connection. */
const WATCH_AFTER_MS = 50;

/** A result that is JSON text already is whole, in the client's revision. */
export type Conclusion =
  { readonly result: JsonObject | string } | { readonly error: RpcFault; readonly status: number };

/** Where the messages about one request go. */
export interface Outlet {
  notify(method: string, params: JsonObject): void;
  conclude(conclusion: Conclusion): void;
  /** Called when the client stops waiting before the conclusion. */
  onLeave?: () => void;
}

export function conclusionOf(error: unknown, requestId?: string): Extract<Conclusion, { error: RpcFault }> {
  if (error instanceof RpcError) {
    return { error: { code: error.code, message: error.message, data: error.data }, status: error.status };
  }
  const isKnown = error instanceof GatehouseError;
  if (!isKnown) log.error({ err: error, request: requestId }, "an MCP request failed");
  const status = isKnown && error.code === "unavailable" ? 503 : 500;
  return { error: { code: RPC.internal, message: isKnown ? error.message : "Internal error" }, status };
}

export function jsonReply(status: number, body: string, headers?: Record<string, string>): HttpReply {
  const extra = status === 503 ? { "retry-after": "1" } : headers;
  return { status, headers: extra ? { ...JSON_HEADERS, ...extra } : JSON_HEADERS, body };
}

export function errorReply(id: RpcId | null, thrown: unknown, requestId?: string): HttpReply {
  const { error, status } = conclusionOf(thrown, requestId);
  return jsonReply(status, errorText(id, error));
}

/** A result as JSON text in the client's revision. `jsonOf` may know the text already, as it does for a tool's result. */
export function resultJson(
  { isModern }: Pick<Client, "isModern">,
  result: JsonObject,
  jsonOf: (members: JsonObject) => string = stringifyJson,
): string {
  if (!isModern) return jsonOf(result);
  const { resultType = "complete", _meta, ...members } = result;
  const envelope = stringifyJson({ resultType, _meta: { ...objectOrEmpty(_meta), ...OWN_META } });
  const text = jsonOf(_meta === undefined && result.resultType === undefined ? result : members);
  return text === "{}" ? envelope : `${envelope.slice(0, -1)},${text.slice(1)}`;
}

/** Answers one HTTP request: as JSON, or as events from the moment that something has to be said before the result. */
export class Responder implements Outlet {
  readonly reply: Promise<HttpReply>;
  onLeave?: () => void;
  private resolve!: (reply: HttpReply) => void;
  private connection?: EventStream;
  private resumable?: ResumableStream;
  private timer: NodeJS.Timeout;
  private isOver = false;

  constructor(
    private readonly client: Client,
    private readonly request: RpcRequest,
    private readonly mayStream = true,
    private readonly resumptions?: Resumptions,
  ) {
    this.reply = new Promise((resolve) => (this.resolve = resolve));
    this.timer = setTimeout(() => this.watch(), WATCH_AFTER_MS);
  }

  notify(method: string, params: JsonObject): void {
    const progressToken: Json | undefined = objectOrEmpty(this.request.params._meta).progressToken;
    if (method !== "notifications/progress") this.open()?.offer(notificationText(method, params));
    else if (progressToken !== undefined) this.open()?.offer(notificationText(method, { ...params, progressToken }));
  }

  /** False when this client cannot be sent anything but its result. */
  send(message: string): boolean {
    const stream = this.open();
    stream?.send(message);
    return stream !== undefined;
  }

  conclude(conclusion: Conclusion): void {
    if (this.isOver) return;
    if ("result" in conclusion && prefersStream(this.client.http)) this.open();
    this.isOver = true;
    clearTimeout(this.timer);
    const text = this.textOf(conclusion);
    if (this.resumable) return this.resumable.end(text);
    if (!this.connection) return this.resolve(jsonReply("status" in conclusion ? conclusion.status : 200, text));
    this.connection.send(text);
    this.connection.end();
  }

  /** Closes the connection of a client that can resume, unless it would rather wait for its answer as JSON. */
  pause(): void {
    if (prefersStream(this.client.http)) this.open();
    if (this.resumable) this.connection?.end();
  }

  /** The client has gone or has cancelled, and a cancelled request gets no answer. */
  leave(): void {
    if (this.isOver) return;
    const stream = this.open();
    this.isOver = true;
    clearTimeout(this.timer);
    if (stream) stream.end();
    else this.resolve({ status: 202 });
    this.onLeave?.();
  }

  private textOf(conclusion: Conclusion): string {
    const { id } = this.request;
    if ("error" in conclusion) return errorText(id, conclusion.error);
    const { result } = conclusion;
    return resultText(id, typeof result === "string" ? result : resultJson(this.client, result));
  }

  private open(): EventStream | ResumableStream | undefined {
    if (this.isOver || !this.mayStream || !acceptsStream(this.client.http)) return undefined;
    if (this.connection) return this.resumable ?? this.connection;
    const { client, request, resumptions } = this;
    const leave = () => this.leave();
    const connection = new EventStream(() => (this.resumable ? this.resumable.lose(this.connection) : leave()));
    if (resumptions?.covers(client, request.id))
      this.resumable = resumptions.begin(client, request.id, connection, leave);
    this.resolve((this.connection = connection).reply);
    return this.resumable ?? connection;
  }

  private watch(): void {
    const { signal } = this.client.http;
    const disconnect = () => (this.connection ? this.connection.end() : this.leave());
    if (signal.aborted) return disconnect();
    signal.addEventListener("abort", disconnect);
    // Proxies and HTTP clients give up on a request that stays silent.
    this.timer = setTimeout(() => this.open(), KEEP_ALIVE_MS);
  }
}
