import type { Core } from "@/lib/core";
import type { Snapshot } from "@/lib/config/snapshot";
import type { Hook } from "@/lib/contracts/hooks";
import type { HookHandler } from "@/lib/engine/types";

export async function startExtensions(_parts: Core) {
  return {
    handlerFor(_hook: Hook, _snapshot: Snapshot): HookHandler {
      throw new Error("Not available");
    },
    close: async () => undefined,
  };
}
