const MAX_PER_USER = 32;

/** The calls that wait for a stateless client to come back. They hold no connection, so nothing else bounds them. */
export class WaitingRoom {
  private isClosed = false;
  private readonly byUser = new Map<string, Set<() => void>>();

  /** Returns the way to leave. A client that never comes back loses its oldest calls to its new ones. */
  enter(user: string, cancel: () => void): () => void {
    if (this.isClosed) throw new Error("Gatehouse is stopping");
    const waiting = this.byUser.get(user) ?? new Set();
    this.byUser.set(user, waiting.add(cancel));
    if (waiting.size > MAX_PER_USER) waiting.values().next().value?.();
    return () => waiting.delete(cancel) && waiting.size === 0 && this.byUser.delete(user);
  }

  close(): void {
    this.isClosed = true;
    for (const waiting of this.byUser.values()) waiting.forEach((cancel) => cancel());
  }
}
