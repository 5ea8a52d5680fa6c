import type { Core } from "@/lib/core";
import type { startApprovals } from "@/lib/approvals";
import type { startFunctions } from "@/lib/functions";
import type { Gateway } from "@/lib/gateway/call/gateway";

export async function startAutomations(
  _parts: Core & {
    gateway: Gateway;
    functions: Awaited<ReturnType<typeof startFunctions>>;
    approvals: Awaited<ReturnType<typeof startApprovals>>;
  },
) {
  return { close: async () => undefined };
}
