import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import type { Automation, WebhookTrigger } from "@/lib/contracts/automations";
import { parseCidr, type Cidr } from "@/lib/platform/addresses";
import { KeySet } from "./key-set";

export interface Listener {
  readonly id: string;
  readonly automation: Automation;
  readonly trigger: WebhookTrigger;
  /** Undefined when any address may send. */
  readonly ranges: readonly Cidr[] | undefined;
  /** Set for JWT authentication. */
  readonly keys: KeySet | undefined;
}

export const listenerOf = oncePer((automation: Automation): Listener | undefined => {
  const { trigger } = automation;
  if (trigger.type !== "webhook" || !trigger.listener_id) return undefined;
  const { listener_id: id, allowed_cidrs, jwks_url } = trigger;
  const ranges = allowed_cidrs.map(parseCidr).filter((range) => range !== undefined);
  const keys = jwks_url === undefined ? undefined : new KeySet(jwks_url);
  return { id, automation, trigger, ranges: allowed_cidrs.length > 0 ? ranges : undefined, keys };
});

export const listenersById = oncePer((automations: Snapshot["automations"]) => {
  const listeners = [...automations.values()].flatMap((automation) => listenerOf(automation) ?? []);
  return new Map(listeners.map((listener) => [listener.id, listener]));
});
