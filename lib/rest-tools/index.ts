import type { Core } from "@/lib/core";
import type { Gateway } from "@/lib/gateway/call/gateway";
import type { startBroker } from "@/lib/oauth";

export function startRestTools(_parts: Core & { gateway: Gateway; broker: Awaited<ReturnType<typeof startBroker>> }) {
  return { close: async () => undefined };
}
