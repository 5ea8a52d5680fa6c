import { messageOf } from "@/lib/contracts/errors";
import type { Server } from "@/lib/contracts/gateway/servers";
import { commandFor, headersFor, urlFor, type Overrides } from "./credentials";
import { failure, type Channel, type Failure, type Sink } from "./exchange";
import { greetingsFor, type Greeting } from "./handshake";
import { HttpChannel } from "./http-channel";
import type { Patience } from "./patience";
import { Session } from "./session";
import { SseChannel } from "./sse-channel";
import { StdioChannel } from "./stdio-channel";

/** Calls do not start a failing command more often than this. */
const RESPAWN_PAUSE_MS = 500;
const CLOSED = failure("not_sent", "The server's settings have changed");
/** Commands that said nothing at their last start. Some old servers hang after a request that they do not know. */
const wentSilent = new WeakSet<Server>();

interface ConnectionEvents {
  opened?(session: Session): void;
  lost?(problem: Failure): void;
  ended?(session: Session): void;
  finished(): void;
}

/** One identity's way to a server: opens a session when there is none, and again when it has ended. */
export class Connection {
  /** The session that takes requests, if one is open. */
  current?: Session;
  isRetired = false;
  private opening?: Promise<Session | Failure>;
  private readonly sessions = new Set<Session>();
  private lastFailure?: { problem: Failure; at: number };

  constructor(
    private readonly server: Server,
    private readonly overrides: Overrides,
    private readonly patience: Patience,
    private readonly events: ConnectionEvents,
  ) {}

  /** Never rejects. */
  open(): Promise<Session | Failure> {
    const { current, lastFailure, server } = this;
    if (current) return Promise.resolve(current);
    if (this.isRetired) return Promise.resolve(CLOSED);
    if (server.command && lastFailure && Date.now() - lastFailure.at < RESPAWN_PAUSE_MS) {
      return Promise.resolve(lastFailure.problem);
    }
    return (this.opening ??= this.connect()
      .catch((error: unknown) => failure("not_sent", messageOf(error)))
      .then((outcome) => this.adopt(outcome)));
  }

  /** What an old server at a URL says to a newcomer. The session is closed again, and the current one is left alone. */
  async greetAgain(): Promise<Session | undefined> {
    const { server, overrides } = this;
    const { greet, greetOld = greet } = greetingsFor(server);
    const http = (sink: Sink) => new HttpChannel(urlFor(server, overrides), headersFor(server, overrides), sink);
    const outcome = await this.attempt(http, greetOld, this.patience.forAnswerMs);
    if (!(outcome instanceof Session)) return undefined;
    await outcome.close();
    return outcome;
  }

  /** The server no longer knows this session. */
  discard(session: Session): void {
    if (this.current === session) this.current = undefined;
    session.retire();
  }

  /** Lets the requests under way finish. */
  retire(): void {
    this.isRetired = true;
    for (const session of this.sessions) {
      if (session === this.current) this.discard(session);
      else if (this.opening) void session.close();
    }
    if (this.sessions.size === 0) this.events.finished();
  }

  async close(): Promise<void> {
    this.isRetired = true;
    await Promise.all([...this.sessions].map((session) => session.close()));
  }

  private adopt(outcome: Session | Failure): Session | Failure {
    this.opening = undefined;
    if (!(outcome instanceof Session)) {
      // Whatever became of the handshake, the request that waits for it was not sent.
      const problem: Failure = { ...outcome, cause: outcome.status === 401 ? "unauthorized" : "not_sent" };
      this.lastFailure = { problem, at: Date.now() };
      return problem;
    }
    if (outcome.ending) return this.adopt(outcome.ending);
    this.current = outcome;
    this.events.opened?.(outcome);
    return outcome;
  }

  private async connect(): Promise<Session | Failure> {
    const { server, overrides } = this;
    const { forStartMs, forAnswerMs } = this.patience;
    const { greet, greetOld } = greetingsFor(server);
    if (server.command) {
      const command = commandFor(server, overrides);
      const stdio = (sink: Sink) => new StdioChannel(command, sink);
      if (greetOld && wentSilent.has(server)) {
        const outcome = await this.attempt(stdio, greetOld, forStartMs);
        if (!(outcome instanceof Session)) wentSilent.delete(server);
        return outcome;
      }
      const first = await this.attempt(stdio, greet, forStartMs);
      if (!(first instanceof Session) && first.cause === "timeout") wentSilent.add(server);
      // Some old servers exit on any request that comes before `initialize`.
      const hasExited = !(first instanceof Session) && first.hint === "dropped";
      return hasExited && greetOld ? this.attempt(stdio, greetOld, forStartMs) : first;
    }
    const url = urlFor(server, overrides);
    const headers = headersFor(server, overrides);
    const overSse = () => this.attempt((sink) => new SseChannel(url, headers, sink), greetOld ?? greet, forAnswerMs);
    if (server.transport === "sse") return overSse();
    const first = await this.attempt((sink) => new HttpChannel(url, headers, sink), greet, forAnswerMs);
    if (first instanceof Session || server.transport || ![400, 404, 405].includes(first.status ?? 0)) return first;
    const second = await overSse();
    return second instanceof Session || second.status === 401 ? second : first;
  }

  private async attempt(open: (sink: Sink) => Channel, greet: Greeting, timeoutMs: number) {
    if (this.isRetired) return CLOSED;
    const session = new Session(open);
    this.sessions.add(session);
    session.onEnd = () => void this.forget(session);
    const problem = await greet(session, timeoutMs);
    if (problem) void session.close();
    return problem ?? session;
  }

  private async forget(session: Session): Promise<void> {
    if (this.current === session) {
      this.current = undefined;
      if (!this.isRetired && session.ending) this.events.lost?.(session.ending);
    }
    this.events.ended?.(session);
    await session.close();
    this.sessions.delete(session);
    if (this.isRetired && this.sessions.size === 0) this.events.finished();
  }
}
