import { setImmediate, setTimeout } from "node:timers/promises";
import { attempt } from "../logger.ts";
import type { Plugin } from "../plugins/plugin.ts";
import type { Connection, Transport } from "../transports/transport.ts";
import type { Dispatcher } from "./dispatcher.ts";
import type { Registry } from "./registry.ts";
import { retire, stopOnSignal, type Stoppable } from "./shutdown.ts";

export type RunState = "idle" | "starting" | "running" | "stopping" | "stopped" | "error";

const DRAIN_LIMIT_MS = 10_000;

/** Starts and stops a server. Each change waits for the one before it, so they may be asked for at any time. */
export class Lifecycle implements Stoppable {
  readonly startHooks: (() => unknown)[] = [];
  readonly stopHooks: (() => unknown)[] = [];
  state: RunState = "idle";
  connection: Connection | undefined;
  #startedAt = 0;
  #queue: Promise<unknown> = Promise.resolve();
  #drained: Promise<void> | undefined;
  #undo: (() => void)[] = [];
  readonly #initialized = new Set<Plugin>();

  constructor(
    private readonly registry: Registry,
    private readonly dispatcher: Dispatcher,
    private readonly transport: Transport,
  ) {}

  get uptime(): number {
    return this.state === "running" ? Date.now() - this.#startedAt : 0;
  }

  start(): Promise<void> {
    return this.#inTurn(async () => {
      if (this.state === "running") return;
      const { storage, logger } = this.registry.context;
      this.state = "starting";
      try {
        this.#undo = [stopOnSignal(this), this.transport.prepare?.() ?? (() => {})];
        await storage.init();
        await this.#startPlugins();
        for (const hook of this.startHooks) await hook();
        this.connection = await this.transport.open(() => void retire(this));
        await this.#startPlugins();
      } catch (error) {
        await this.#release();
        this.state = "error";
        throw error;
      }
      this.state = "running";
      this.#startedAt = Date.now();
      logger.info("started", { url: this.connection.url, tools: this.registry.tools.size });
    });
  }

  /** Starts the plugins that were added to a running server. */
  startLatePlugins(): Promise<void> {
    // Asked from a start hook, waiting for our turn would wait for that hook. The start sees to them.
    if (this.state === "starting") return Promise.resolve();
    return this.#inTurn(async () => {
      if (this.state === "running") await this.#startPlugins();
    });
  }

  drain(): Promise<void> {
    this.dispatcher.draining = true;
    this.#drained ??= (async () => {
      await Promise.race([this.dispatcher.settled(), setTimeout(DRAIN_LIMIT_MS, undefined, { ref: false })]);
      // The last responses are still on their way to the transport.
      await setImmediate();
    })();
    return this.#drained;
  }

  stop(): Promise<void> {
    return this.#inTurn(async () => {
      const { storage, logger } = this.registry.context;
      // A server that was only called in-process may have opened its store.
      if (this.state !== "running") return storage.close();
      this.state = "stopping";
      await this.drain();
      for (const hook of this.stopHooks) await attempt(logger, "An onStop hook", hook);
      await this.#release();
      this.state = "stopped";
      logger.info("stopped");
    });
  }

  async #startPlugins(): Promise<void> {
    const { plugins, context } = this.registry;
    const waiting = plugins.filter((plugin) => !this.#initialized.has(plugin));
    for (const plugin of waiting) {
      await plugin.onInit?.(context);
      this.#initialized.add(plugin);
    }
    for (const plugin of waiting) await plugin.onStart?.(context);
  }

  async #release(): Promise<void> {
    const { context } = this.registry;
    for (const plugin of [...this.#initialized].reverse()) {
      await attempt(context.logger, `${plugin.name}.onStop`, () => plugin.onStop?.(context));
    }
    this.#initialized.clear();
    await attempt(context.logger, "Closing the transport", () => this.connection?.close());
    await attempt(context.logger, "Closing the store", () => context.storage.close());
    for (const undo of this.#undo.splice(0)) undo();
    this.connection = undefined;
    this.#drained = undefined;
    this.dispatcher.draining = false;
  }

  #inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(change);
    this.#queue = done.catch(() => {});
    // A promise of its own, so that a failed start that nobody awaits still ends the process with its error.
    return done.then();
  }
}
