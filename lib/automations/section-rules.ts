import { randomUUID } from "node:crypto";
import { valueAt } from "@/lib/config/paths";
import { originsOf } from "@/lib/config/secret-moves";
import type { Reference, SectionRules } from "@/lib/config/section-rules";
import type { Automation, Trigger } from "@/lib/contracts/automations";
import type { Step } from "@/lib/contracts/automations/steps";
import { canonicalJson, type JsonObject } from "@/lib/contracts/json";
import { refuseWayBack } from "@/lib/identity/former-admins";
import { randomToken } from "@/lib/platform/crypto";
import { checkAutomation } from "./check";
import { originOf } from "./request-template";
import { cancelRuns } from "./run-control";
import { noteSecretMakers } from "./webhooks/secret-makers";

export const HEADER_SECRETS = "steps.*.headers.*";

export function automationRules(): SectionRules<Automation> {
  return {
    secrets: ["trigger.secret", "trigger.previous_secret", HEADER_SECRETS, `draft.${HEADER_SECRETS}`],
    receiversOf(automation, path) {
      // A header goes to its step's URL. A listener's secret is sent nowhere.
      const url = valueAt(automation as JsonObject, [...path.slice(0, -2), "url"]);
      return path.at(-2) === "headers" && typeof url === "string" ? originsOf(originOf(url.trim())) : [];
    },
    // A header stays only where it is listed, as null. `prepare` keeps the listener's secrets.
    keepsSecrets: () => false,
    readOnly: [
      ...["listener_id", "url", "version", "last_run", "next_run_at"],
      ...["trigger.listener_id", "trigger.url", "trigger.secret_generated"],
    ],
    prepare({ draft, ...automation }, previous) {
      const { published, steps } = automation;
      const isNewVersion = published && !(previous?.published && isSame(previous.steps, steps));
      return {
        ...automation,
        trigger: withListener(automation.trigger, previous?.trigger),
        draft: draft && !isSame(draft.steps, steps) ? draft : undefined,
        version: (previous?.version ?? 0) + Number(isNewVersion),
      };
    },
    check: checkAutomation,
    references: ({ trigger, steps, draft }) => [
      ...(trigger.type === "hook_denial" ? trigger.hooks : []).map((name, index): Reference => ({
        path: `trigger.hooks.${index}`,
        section: "hooks",
        name,
      })),
      ...steps.flatMap((step, index) => referencesOf(step, `steps.${index}`)),
      ...(draft?.steps ?? []).flatMap((step, index) => referencesOf(step, `draft.steps.${index}`)),
    ],
    onEdit({ base, author, after }) {
      // A schedule's run has nobody behind it, so the author is judged here.
      if (after && [...after.steps, ...(after.draft?.steps ?? [])].some(mayLetIn))
        refuseWayBack(base, author, `change the automation "${after.name}", which can reinstate or promote a user`);
    },
    async onSave(saved) {
      const { transaction, author, before, after } = saved;
      await noteSecretMakers(saved);
      // A new automation must not inherit a run that slipped in as its namesake was deleted.
      const automation = before && after ? undefined : (before ?? after)?.name;
      if (automation) await cancelRuns(transaction, { automation }, `${author.actor} deleted the automation`);
    },
  };
}

const mayLetIn = (step: Step) =>
  (step.type === "set_user_status" && step.status !== "suspended") ||
  (step.type === "upsert_user" && (step.role ?? "member") !== "member");

const isSame = (left: readonly Step[], right: readonly Step[]) => canonicalJson(left) === canonicalJson(right);

function withListener(trigger: Trigger, previous: Trigger | undefined): Trigger {
  if (trigger.type !== "webhook") return trigger;
  const stored = previous?.type === "webhook" ? previous : undefined;
  const { secret, previous_secret, previous_secret_expires_at, ...settings } = trigger;
  const listener = { ...settings, listener_id: stored?.listener_id ?? randomUUID() };
  if (trigger.auth === "jwt") return listener;

  const kept = stored?.secret !== undefined && (secret ?? stored.secret) === stored.secret ? stored : undefined;
  const overlap = previous_secret ? trigger : kept;
  return {
    ...listener,
    secret: secret ?? kept?.secret ?? randomToken(),
    secret_generated: kept ? kept.secret_generated : secret === undefined,
    previous_secret: overlap?.previous_secret,
    previous_secret_expires_at: overlap?.previous_secret_expires_at,
  };
}

function referencesOf(step: Step, path: string): Reference[] {
  if (step.type === "call_tool") return [{ path: `${path}.project`, section: "projects", name: step.project }];
  if (step.type === "run_function") return [{ path: `${path}.function`, section: "functions", name: step.function }];
  const name = "server" in step ? step.server : undefined;
  return name && !name.includes("{{") ? [{ path: `${path}.server`, section: "servers", name }] : [];
}
