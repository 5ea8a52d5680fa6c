import { ChangeFeed } from "./change-feed";
import type { Connection } from "./connection";

const RETRY_MS = { first: 250, most: 60_000 };

interface Way {
  /** The user's connection, or none while there is no room for it. */
  connection(): Connection | undefined;
  /** Opens a session, or finds out that the one there is has expired. */
  probe(connection: Connection): Promise<unknown>;
}

/** One user's subscriptions on a connection of their own. No discovery keeps that open, so this does. */
export class OwnFeed {
  readonly feed = new ChangeFeed({ interrupted: () => this.revive() });
  #timer: NodeJS.Timeout | undefined;
  #retryMs = RETRY_MS.first;
  #revivedAt = 0;
  #isClosed = false;

  constructor(private readonly way: Way) {}

  /** Counts as a use of the connection, so that it does not end for being idle. */
  keepOpen(): void {
    const connection = this.#isClosed ? undefined : this.way.connection();
    if (connection?.current) this.feed.attach(connection.current);
    else if (connection) void connection.open().then(() => connection.current ?? this.revive());
  }

  revive(): void {
    if (this.#isClosed || this.#timer) return;
    const wasSteady = Date.now() - this.#revivedAt > this.#retryMs * 4;
    this.#retryMs = wasSteady ? RETRY_MS.first : Math.min(this.#retryMs * 2, RETRY_MS.most);
    this.#timer = setTimeout(() => void this.#probe(), this.#retryMs).unref();
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    this.feed.close();
  }

  async #probe(): Promise<void> {
    const connection = this.way.connection();
    if (connection) await this.way.probe(connection);
    this.#timer = undefined;
    this.#revivedAt = Date.now();
    if (connection && !connection.current) this.revive();
  }
}
