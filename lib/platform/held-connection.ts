import pg from "pg";

/**
 * A connection for a caller that sends one statement after another, such as a group commit. A pool would take a turn
 * of the event loop and three timers for each. It connects when needed, and lets go when it fails or is left idle.
 */
export class HeldConnection {
  #held: { readonly client: pg.Client; readonly timer: NodeJS.Timeout } | undefined;
  #fail: ((error: Error) => void) | undefined;
  readonly #waiting: (() => void)[] = [];
  #isClosed = false;

  constructor(
    private readonly config: pg.ClientConfig,
    /** How long a statement may take, and how long the connection is kept without one. */
    private readonly timeoutMs: number,
    /** Comes first on each new connection, and may refuse it. */
    private readonly onConnect?: (client: pg.Client) => Promise<void>,
  ) {}

  /** A statement waits for the one that is under way, and does not share its fate. */
  run(statement: pg.QueryConfig): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#isClosed) throw new Error("The database connection is closed");
      if (this.#fail) return void this.#waiting.push(() => resolve(this.run(statement)));
      const send = (client: pg.Client) =>
        client.query(statement, (error) => {
          if (error) return this.#drop(client, error);
          if (client !== this.#held?.client) return;
          resolve();
          this.#endStatement();
        });
      const held = this.#held;
      this.#held ??= this.#connect(send);
      this.#fail = reject;
      if (!held) return;
      held.timer.refresh();
      send(held.client);
    });
  }

  close(): void {
    this.#isClosed = true;
    if (this.#held) this.#drop(this.#held.client, new Error("The database connection is closed"));
  }

  #connect(ready: (client: pg.Client) => void) {
    const client = new pg.Client(this.config);
    const drop = (error: Error) => this.#drop(client, error);
    client
      .on("error", drop)
      .connect()
      .then(() => this.onConnect?.(client))
      .then(() => ready(client))
      .catch(drop);
    return { client, timer: setTimeout(() => drop(new Error("Query read timeout")), this.timeoutMs) };
  }

  #drop(client: pg.Client, error: Error): void {
    if (client !== this.#held?.client) return;
    clearTimeout(this.#held.timer);
    this.#fail?.(error);
    this.#held = undefined;
    void client.end();
    this.#endStatement();
  }

  #endStatement(): void {
    this.#fail = undefined;
    while (!this.#fail && this.#waiting.length > 0) this.#waiting.shift()?.();
  }
}
