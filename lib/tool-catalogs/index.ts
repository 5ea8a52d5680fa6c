import type { Core } from "@/lib/core";

export async function startToolCatalogs(_parts: Core) {
  return { close: async () => undefined };
}
