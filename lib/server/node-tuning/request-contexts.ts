import { AsyncLocalStorage } from "node:async_hooks";
import type { ServerResponse } from "node:http";

const QUIET_MS = 250;

export type Track = (response: ServerResponse, serve: () => Promise<void>) => Promise<void>;
let track: Track | undefined;

/**
 * Next, React and oidc-provider keep request state in AsyncLocalStorage. Before Node 24, one use of that slows every
 * promise in the process from then on, governed calls included. So it is switched off whenever they are idle.
 */
export function trackRequestContexts(): Track {
  return (track ??= startTracking());
}

function startTracking(): Track {
  // Tried now, because a failure in the timer would end the process.
  new AsyncLocalStorage().disable();
  const inUse = new Set<AsyncLocalStorage<unknown>>();
  let serving = 0;
  const rest = setTimeout(() => {
    if (serving > 0) return;
    for (const storage of inUse) storage.disable();
    inUse.clear();
  }, QUIET_MS).unref();

  // The libraries keep their instances to themselves, so the class is where they can be seen.
  const { run } = AsyncLocalStorage.prototype;
  AsyncLocalStorage.prototype.run = function (this: AsyncLocalStorage<unknown>, ...args: unknown[]) {
    inUse.add(this);
    return Reflect.apply(run, this, args);
  };

  return async (response, serve) => {
    serving++;
    try {
      const closed = new Promise((resolve) => response.once("close", resolve));
      await serve();
      await closed;
    } finally {
      serving--;
      rest.refresh();
    }
  };
}
