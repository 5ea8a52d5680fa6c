import type { Core } from "@/lib/core";
import type { Runners } from "@/lib/engine/types";

export async function startRateLimits(_parts: Core) {
  return {
    take: (() => {
      throw new Error("Not available");
    }) as Runners["takeFromLimit"],
    close: async () => undefined,
  };
}
