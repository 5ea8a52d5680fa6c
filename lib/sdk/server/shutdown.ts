import { attempt, createLogger } from "../logger.ts";

export interface Stoppable {
  /** Refuses new requests and waits for those under way. */
  drain(): Promise<void>;
  stop(): Promise<void>;
}

const SIGNALS = ["SIGTERM", "SIGINT"] as const;
const handlers: (() => unknown)[] = [];
const servers = new Set<Stoppable>();
const logger = createLogger("shutdown");

/**
 * Runs `handler` on SIGTERM or SIGINT, once calls under way have ended. Handlers run in order, each once, and one
 * that fails does not stop the rest. Returns a function that removes the handler.
 */
export function onShutdown(handler: () => unknown): () => void {
  const entry = () => handler();
  handlers.push(entry);
  updateListeners();
  return () => {
    if (handlers.includes(entry)) handlers.splice(handlers.indexOf(entry), 1);
    updateListeners();
  };
}

export function stopOnSignal(server: Stoppable): () => void {
  servers.add(server);
  updateListeners();
  return () => {
    servers.delete(server);
    updateListeners();
  };
}

/** For a server whose only client has left. The handlers run if it is the last server. */
export function retire(server: Stoppable): Promise<void> {
  return servers.size > 1 ? server.stop() : shutDown();
}

let shuttingDown: Promise<void> | undefined;

function shutDown(): Promise<void> {
  shuttingDown ??= (async () => {
    await Promise.all([...servers].map((server) => server.drain()));
    for (const handler of handlers.splice(0)) await attempt(logger, "A shutdown handler", handler);
    await Promise.all([...servers].map((server) => attempt(logger, "Stopping", () => server.stop())));
  })().finally(() => {
    shuttingDown = undefined;
    updateListeners();
  });
  return shuttingDown;
}

let signalled = false;

function onSignal(signal: NodeJS.Signals): void {
  // An application with a listener of its own decides when its process ends.
  const alone = process.listenerCount(signal) === 1;
  if (signalled && alone) process.exit(1);
  signalled = true;
  void shutDown().then(() => {
    signalled = false;
    if (alone) process.exit(0);
  });
}

function updateListeners(): void {
  const wanted = handlers.length > 0 || servers.size > 0 || shuttingDown !== undefined;
  for (const signal of SIGNALS) {
    if (!wanted) process.off(signal, onSignal);
    else if (!process.listeners(signal).includes(onSignal)) process.on(signal, onSignal);
  }
}
