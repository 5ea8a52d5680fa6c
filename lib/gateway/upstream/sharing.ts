import type { Server } from "@/lib/contracts/gateway/servers";
import type { Caller } from "@/lib/engine";
import { HttpChannel } from "./http-channel";
import type { Session } from "./session";
import { SseChannel } from "./sse-channel";

/** Whose connection, and whose messages on a shared one. */
export const userOf = ({ project, user }: Caller) => `${project}/${user.id}`;

/** In the transport of 2024, the address for messages is the session's id. */
export function hasSessionId({ channel }: Session): boolean {
  return channel instanceof HttpChannel ? "mcp-session-id" in channel.headers : channel instanceof SseChannel;
}

/** Whether a server's users are kept apart, and whether several have met on its shared connection. */
export class Sharing {
  /** Stays true: behind one address, some instances may keep sessions while others do not. */
  handsOutIds = false;
  hasSeveralUsers = false;
  #firstUser: string | undefined;
  readonly #undecided = new Set<() => void>();

  keepsApart({ sessions }: Server): boolean {
    return sessions === "per_user" || (sessions !== "shared" && this.handsOutIds);
  }

  /** Must be told of a shared session before anything of a user's is sent on it. */
  noteSession(session: Session): void {
    if (this.handsOutIds || !hasSessionId(session)) return;
    this.handsOutIds = true;
    for (const move of this.#undecided) move();
    this.#undecided.clear();
  }

  noteUser(id: string): void {
    this.hasSeveralUsers ||= (this.#firstUser ??= id) !== id;
  }

  /** Starts something that lasts, and moves it when the server turns out to keep sessions. Returns the way to stop. */
  place(server: Server, start: (isPersonal: boolean) => () => void): () => void {
    const wasPersonal = this.keepsApart(server);
    let stop = start(wasPersonal);
    if (wasPersonal || server.sessions === "shared") return stop;
    const move = () => {
      stop();
      stop = start(true);
    };
    this.#undecided.add(move);
    return () => {
      this.#undecided.delete(move);
      stop();
    };
  }
}
