import type { Draft } from "@/lib/config/draft";
import { restoreSecrets } from "@/lib/config/secrets";
import type { Automation } from "@/lib/contracts/automations";
import { invalid } from "@/lib/contracts/errors";
import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import { originOf } from "./request-template";
import { HEADER_SECRETS } from "./section-rules";

/** The steps as they were last edited. */
export const editedSteps = ({ draft, steps }: Automation) => draft?.steps ?? steps;

/** Fills in the header values that a read showed as null, from the steps that were being edited. */
function withStoredHeaders(steps: Json, automation: Automation): Json {
  const hostOf = (id: Json | undefined) => {
    const step = Array.isArray(steps) ? steps.find((each) => isJsonObject(each) && each.id === id) : undefined;
    return isJsonObject(step) && typeof step.url === "string" ? originOf(step.url) : undefined;
  };
  // A credential does not follow its step to another host.
  const stored = editedSteps(automation).filter(
    (step) => step.type === "http_request" && originOf(step.url) === hostOf(step.id),
  );
  const { restored, issues } = restoreSecrets({ steps }, { steps: stored } as JsonObject, [HEADER_SECRETS], false);
  const message = "Give the value again: none is stored for this step id and host";
  if (issues.length > 0) throw invalid(issues.map(({ path }) => ({ path, message })));
  return restored.steps ?? null;
}

/** Until an automation is published, its steps are its draft. */
export function saveDraft(draft: Draft, automation: Automation, given: Json): void {
  const steps = withStoredHeaders(given, automation);
  const edited = automation.published ? { draft: { steps } } : { steps, draft: undefined };
  draft.submit("automations", { ...automation, ...edited }, "", { steps: given });
}

export function publish(draft: Draft, automation: Automation, given: Json | undefined): void {
  const steps = given === undefined ? editedSteps(automation) : withStoredHeaders(given, automation);
  draft.submit("automations", { ...automation, published: true, steps, draft: undefined }, "", { steps: given });
}
