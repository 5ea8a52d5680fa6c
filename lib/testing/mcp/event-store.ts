import type { EventStore, JSONRPCMessage } from "@modelcontextprotocol/server";

/** Keeps a session's events, so that the SDK's transport can resume its streams. An event's id is its place. */
export function eventStore(): EventStore {
  const events: { stream: string; message: JSONRPCMessage }[] = [];
  return {
    storeEvent: async (stream, message) => String(events.push({ stream, message })),
    async replayEventsAfter(lastEventId, { send }) {
      const last = Number(lastEventId);
      const { stream } = events[last - 1];
      for (const [index, event] of events.entries())
        if (index >= last && event.stream === stream) await send(String(index + 1), event.message);
      return stream;
    },
  };
}
