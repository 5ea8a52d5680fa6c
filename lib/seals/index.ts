import type { Core } from "@/lib/core";

export async function startSeals(_parts: Core) {
  return { close: async () => undefined };
}
