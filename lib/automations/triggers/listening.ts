import { compileFilter } from "@/lib/automations/check";
import { TemplateError, at } from "@/lib/automations/template";
import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import { whyIdle, type Automation, type Trigger, type TriggerType } from "@/lib/contracts/automations";
import type { ResourceView } from "@/lib/contracts";
import type { JsonObject } from "@/lib/contracts/json";
import { log } from "@/lib/platform/log";

type Listening<Type extends TriggerType> = ResourceView<Automation> & { trigger: Extract<Trigger, { type: Type }> };

/** Gives the published automations whose trigger is of this type and switched on. */
export const listeningFor = <Type extends TriggerType>(type: Type) =>
  oncePer((automations: Snapshot["automations"]) =>
    [...automations.values()].filter((each): each is Listening<Type> => each.trigger.type === type && !whyIdle(each)),
  );

const filterOf = oncePer(compileFilter);

export function passesFilter({ name, trigger }: Automation, payload: JsonObject): boolean {
  try {
    return at("if", () => filterOf(trigger)?.test({ trigger: payload }) ?? true);
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    log.warn({ err: error, automation: name }, "a trigger's condition failed, so no run was started");
    return false;
  }
}
