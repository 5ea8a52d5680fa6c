import { useApi } from "@/components/kit/data/queries";
import { TRIGGER_EXAMPLES, type TriggerType } from "@/lib/contracts/automations";
import type { Run } from "@/lib/contracts/automations/runs";
import type { Page } from "@/lib/contracts";
import { parseJson, type Json } from "@/lib/contracts/json";
import type { Delivery } from "@/lib/contracts/automations/webhooks";
import { automationPath } from "./links";

/**
 * What `ctx.trigger` was last time, or an example of it. `name` is undefined for an automation that is not saved yet.
 * A payload from which values were removed still shows its fields, but is not `whole`: nothing should run on it.
 */
export function useLastPayload(
  name: string | undefined,
  type: TriggerType | undefined,
  { whole = false } = {},
): Json | undefined {
  const deliveries = useApi<Page<Delivery>>("/webhooks/deliveries", {
    query: { automation: name, status: "accepted", limit: 1 },
    enabled: !!name && type === "webhook",
  });
  const runs = useApi<Page<Run>>(automationPath(name ?? "", "/runs"), {
    query: { limit: 1 },
    enabled: !!name && type === "manual",
  });
  const [run, delivery] = [runs.data?.items[0], deliveries.data?.items[0]];
  if (type === "manual") return run?.removed === "not_kept" || (whole && run?.removed) ? undefined : run?.payload;
  const body = type === "webhook" && !(whole && delivery?.removed) && delivery?.body;
  return body ? parseJson(body) : type && TRIGGER_EXAMPLES[type];
}
