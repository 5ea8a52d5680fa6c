import { useApi } from "@/components/kit/data/queries";
import { TRIGGER_EXAMPLES, type TriggerType } from "@/lib/contracts/automations";
import type { Run } from "@/lib/contracts/automations/runs";
import type { Page } from "@/lib/contracts";
import { parseJson, type Json } from "@/lib/contracts/json";
import type { Delivery } from "@/lib/contracts/automations/webhooks";
import { automationPath } from "./links";

/** What `ctx.trigger` was last time, or an example of it. `name` is undefined for an automation that is not saved yet. */
export function useLastPayload(name: string | undefined, type: TriggerType | undefined): Json | undefined {
  const deliveries = useApi<Page<Delivery>>("/webhooks/deliveries", {
    query: { automation: name, status: "accepted", limit: 1 },
    enabled: !!name && type === "webhook",
  });
  const runs = useApi<Page<Run>>(automationPath(name ?? "", "/runs"), {
    query: { limit: 1 },
    enabled: !!name && type === "manual",
  });
  if (type === "manual") return runs.data?.items[0]?.payload;
  const body = type === "webhook" && deliveries.data?.items[0]?.body;
  return body ? parseJson(body) : type && TRIGGER_EXAMPLES[type];
}
