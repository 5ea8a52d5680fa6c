import { EventEmitter } from "node:events";
import pg from "pg";
import type { Database, Transaction } from "./database";
import { LISTENER_NAME } from "./key-fence";
import { log } from "./log";
import { repeat, type Repeating } from "./repeat";

const CHANNEL = "gatehouse";
const RECONNECTED = Symbol("reconnected");

/** Messages between replicas, the sender included. One can be lost while a connection is down: see `onReconnect`. */
export class Notifications {
  readonly #database: Database;
  readonly #listeners = new EventEmitter().setMaxListeners(0);
  #client: pg.Client | undefined;
  #watchdog: Repeating | undefined;

  private constructor(database: Database) {
    this.#database = database;
  }

  static async open(database: Database): Promise<Notifications> {
    const notifications = new Notifications(database);
    await notifications.#listen();
    notifications.#watchdog = repeat("listening for changes", 500, () => notifications.#keepListening());
    return notifications;
  }

  /** `payload` must stay under 7,900 bytes. Within a transaction, it is sent when that commits. */
  async publish(topic: string, payload = "", transaction?: Transaction): Promise<void> {
    await (transaction ?? this.#database.prisma).$executeRaw`SELECT pg_notify(${CHANNEL}, ${`${topic} ${payload}`})`;
  }

  /** Returns the way to stop. */
  subscribe(topic: string, listener: (payload: string) => unknown): () => void {
    return this.#on(topic, listener);
  }

  onReconnect(listener: () => unknown): () => void {
    return this.#on(RECONNECTED, listener);
  }

  async close(): Promise<void> {
    await this.#watchdog?.stop();
    await this.#client?.end();
  }

  #on(event: string | symbol, listener: (payload: string) => unknown): () => void {
    const guarded = (payload: string) => {
      (async () => listener(payload))().catch((error) => log.warn({ err: error }, "a notification was not handled"));
    };
    this.#listeners.on(event, guarded);
    return () => this.#listeners.off(event, guarded);
  }

  async #keepListening(): Promise<void> {
    // A query also finds a connection that died without a word.
    if (await this.#client?.query("SELECT 1").catch(() => undefined)) return;
    void this.#client?.end();
    this.#client = undefined;
    await this.#listen();
    this.#listeners.emit(RECONNECTED);
  }

  async #listen(): Promise<void> {
    const client = new pg.Client({
      ...this.#database.address,
      application_name: LISTENER_NAME,
      connectionTimeoutMillis: 5000,
      query_timeout: 5000,
    });
    client.on("error", (error) => log.debug({ err: error }, "the listening connection was lost"));
    client.on("notification", ({ payload = "" }) => {
      const space = payload.indexOf(" ");
      this.#listeners.emit(payload.slice(0, space), payload.slice(space + 1));
    });
    try {
      await client.connect();
      await this.#database.fence.admit(client);
      await client.query(`LISTEN ${CHANNEL}`);
    } catch (error) {
      void client.end();
      throw error;
    }
    this.#client = client;
  }
}
