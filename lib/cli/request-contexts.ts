import { AsyncLocalStorage } from "node:async_hooks";

const QUIET_MS = 500;

/**
 * Next keeps its request state in AsyncLocalStorage. Before Node 24, one use of that slows every promise in the
 * process from then on, governed calls included. This switches it off whenever Next has nothing to do.
 * Call it before Next is loaded. It gives the wrapper for each request.
 */
export function restContextsWhenIdle(): (serve: () => Promise<void>) => Promise<void> {
  const inUse = new Set<AsyncLocalStorage<unknown>>();
  let serving = 0;
  const rest = setTimeout(() => {
    if (serving > 0) return;
    for (const storage of inUse) storage.disable();
    inUse.clear();
  }, QUIET_MS).unref();

  class TrackedStorage extends AsyncLocalStorage<unknown> {
    override run<Result>(store: unknown, callback: (...args: unknown[]) => Result, ...args: unknown[]): Result {
      inUse.add(this);
      return super.run(store, callback, ...args);
    }
  }
  // Next takes the class from here.
  Object.assign(globalThis, { AsyncLocalStorage: TrackedStorage });

  return async (serve) => {
    serving++;
    try {
      await serve();
    } finally {
      serving--;
      rest.refresh();
    }
  };
}
