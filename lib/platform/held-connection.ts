import pg from "pg";

/**
 * A connection for a caller that sends one statement after another, such as a group commit. A pool would take a turn
 * of the event loop and three timers for each. It connects when needed, and lets go when it fails or is left idle.
 */
export class HeldConnection {
  #held: { readonly client: pg.Client; readonly timer: NodeJS.Timeout } | undefined;
  #fail: ((error: Error) => void) | undefined;
  #isClosed = false;

  constructor(
    private readonly config: pg.ClientConfig,
    /** How long a statement may take, and how long the connection is kept without one. */
    private readonly timeoutMs: number,
  ) {}

  run(statement: pg.QueryConfig): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#isClosed) throw new Error("The database connection is closed");
      if (this.#fail) throw new Error("The last statement has not ended");
      const { client, timer } = (this.#held ??= this.#connect());
      this.#fail = reject;
      timer.refresh();
      client.query(statement, (error) => {
        if (error) return this.#drop(client, error);
        if (client !== this.#held?.client) return;
        this.#fail = undefined;
        resolve();
      });
    });
  }

  close(): void {
    this.#isClosed = true;
    if (this.#held) this.#drop(this.#held.client, new Error("The database connection is closed"));
  }

  #connect() {
    const client = new pg.Client(this.config);
    const drop = (error: Error) => this.#drop(client, error);
    client.on("error", drop).connect().catch(drop);
    return { client, timer: setTimeout(() => drop(new Error("Query read timeout")), this.timeoutMs) };
  }

  #drop(client: pg.Client, error: Error): void {
    if (client !== this.#held?.client) return;
    clearTimeout(this.#held.timer);
    this.#fail?.(error);
    this.#held = this.#fail = undefined;
    void client.end();
  }
}
