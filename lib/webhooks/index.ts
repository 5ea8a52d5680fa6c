import type { Core } from "@/lib/core";
import type { startAutomations } from "@/lib/automations";

export async function startWebhooks(_parts: Core & { automations: Awaited<ReturnType<typeof startAutomations>> }) {
  return { close: async () => undefined };
}
