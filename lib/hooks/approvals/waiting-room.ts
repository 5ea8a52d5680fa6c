import type { CancelSignal } from "@/lib/contracts/cancellation";
import type { Notifications } from "@/lib/platform/notifications";
import { DECIDED_TOPIC } from "./records";

/** Held calls count towards the replica's limit of calls in flight, which one user must not be able to fill. */
const MAX_HELD_PER_USER = 50;

interface Stay<State> {
  readonly approvalId: string;
  readonly user: string;
  /** Milliseconds since the epoch. */
  readonly until: number;
  readonly signal: CancelSignal | undefined;
  read(): Promise<State>;
  isPending(state: State): boolean;
}

/** Where held calls wait, without a database connection, for news of their approval. */
export class WaitingRoom {
  readonly #notifications: Notifications;
  /** Each held call's user, by the way to wake it. */
  readonly #held = new Map<() => void, string>();
  #closed = false;

  constructor(notifications: Notifications) {
    this.#notifications = notifications;
  }

  get size(): number {
    return this.#held.size;
  }

  /** The state once it is no longer pending, the time is up, the client has left or the room has closed. */
  async wait<State>({ approvalId, user, until, signal, read, isPending }: Stay<State>): Promise<State> {
    if ([...this.#held.values()].filter((each) => each === user).length >= MAX_HELD_PER_USER) return read();
    let wake: (value?: unknown) => void = () => undefined;
    const ring = () => wake();
    signal?.addEventListener("abort", ring);
    const stops = [
      this.#notifications.subscribe(DECIDED_TOPIC, (id) => id === approvalId && ring()),
      this.#notifications.onReconnect(ring),
    ];
    let timer: NodeJS.Timeout | undefined;
    this.#held.set(ring, user);
    try {
      for (;;) {
        // Listening starts before reading, so that a decision between the two is not missed.
        const woken = new Promise((resolve) => (wake = resolve));
        const state = await read();
        if (!isPending(state) || signal?.aborted || this.#closed || Date.now() >= until) return state;
        clearTimeout(timer);
        timer = setTimeout(ring, until - Date.now());
        await woken;
      }
    } finally {
      this.#held.delete(ring);
      clearTimeout(timer);
      signal?.removeEventListener("abort", ring);
      for (const stop of stops) stop();
    }
  }

  /** Lets every held call go, and holds no more. */
  close(): void {
    this.#closed = true;
    for (const ring of this.#held.keys()) ring();
  }
}
