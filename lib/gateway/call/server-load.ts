import type { Refusal } from "@/lib/engine";

/** Keeps one hanging server from taking up all the room that the gateway has for calls. */
export class ServerLoad {
  readonly #waiting = new Map<string, number>();

  constructor(private readonly maxPerServer: number) {}

  /** Gives a refusal when the server is full. Otherwise `leave` must follow. */
  enter(server: string): Refusal | undefined {
    const waiting = this.#waiting.get(server) ?? 0;
    if (waiting >= this.maxPerServer) {
      return {
        kind: "rate_limited",
        isOverload: true,
        reason: `The server "${server}" has ${waiting} calls unanswered. Try again shortly`,
      };
    }
    this.#waiting.set(server, waiting + 1);
    return undefined;
  }

  leave(server: string): void {
    this.#waiting.set(server, (this.#waiting.get(server) ?? 1) - 1);
  }
}
