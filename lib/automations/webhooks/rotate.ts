import type { Author } from "@/lib/config/author";
import type { ConfigStore } from "@/lib/config/store";
import { GatehouseError } from "@/lib/contracts/errors";
import type { Rotated } from "@/lib/contracts/automations/webhooks";
import { randomToken } from "@/lib/platform/crypto";

export async function rotateSecret(
  config: ConfigStore,
  author: Author,
  name: string,
  overlapS: number,
): Promise<Rotated> {
  const secret = randomToken();
  const expiresAt = overlapS > 0 ? new Date(Date.now() + overlapS * 1000).toISOString() : undefined;
  await config.change(author, (draft) => {
    draft.expect("automations", name);
    const automation = draft.get("automations", name);
    const trigger = automation?.trigger;
    if (trigger?.type !== "webhook" || trigger.auth !== "hmac") {
      throw new GatehouseError("conflict", "Only a webhook trigger with HMAC authentication has a secret");
    }
    const overlap = { previous_secret: expiresAt && trigger.secret, previous_secret_expires_at: expiresAt };
    draft.put("automations", { ...automation, trigger: { ...trigger, secret, ...overlap } });
  });
  return { secret, previous_secret_expires_at: expiresAt ?? null };
}
