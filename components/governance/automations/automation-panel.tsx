import { useState } from "react";
import type { Loadable } from "@/components/kit/data/query-view";
import { useOpenRow } from "@/components/kit/data/url-state";
import { SwitchField } from "@/components/kit/form/choice-fields";
import { useFormValue } from "@/components/kit/form/form-state";
import { TextField } from "@/components/kit/form/text-field";
import { PanelBody } from "@/components/kit/page/side-panel";
import { ResourcePanel } from "@/components/kit/resource/resource-panel";
import { ListenerDetails } from "@/components/governance/webhooks/listener-details";
import { SecretDialog } from "@/components/governance/webhooks/secret-dialog";
import { automationSchema, type Automation, type AutomationView, type TriggerType } from "@/lib/contracts/automations";
import { RunButton } from "./run-button";
import { Runs } from "./runs";
import { StandingBadge } from "./standing-badge";
import { StepsEditor } from "./steps-editor";
import { StepsField } from "./steps-field";
import { startingValues } from "./templates";
import { TriggerFields } from "./trigger-fields";

export const AUTOMATIONS = {
  path: "/automations",
  noun: "automation",
  schema: automationSchema,
  nameOf: (item: Automation) => item.name,
};

function Fields({ existing }: { existing?: AutomationView }) {
  const [trigger] = useFormValue<TriggerType>("trigger.type");
  return (
    <>
      <TextField name="name" label="Name" disabled={!!existing} help="Letters, digits, _ . and -" mono />
      <TextField name="description" label="Description" optional multiline />
      <TriggerFields stored={existing?.trigger} />
      {!existing && <StepsField trigger={trigger} />}
      {!existing && (
        <SwitchField
          name="published"
          label="Publish now"
          help="Otherwise it is saved as a draft, which starts no run."
        />
      )}
      {existing?.published && (
        <SwitchField
          name="published"
          label="Published"
          help="Turning this off makes it a draft again. Runs that have begun go on."
        />
      )}
    </>
  );
}

export function AutomationPanel({ query }: { query: Loadable<AutomationView[]> }) {
  const { creating, open } = useOpenRow();
  const [generated, setGenerated] = useState<{ secret: string; url?: string }>();

  function onSaved({ name, trigger, url }: AutomationView, created: boolean) {
    if (trigger.type === "webhook" && trigger.secret) setGenerated({ secret: trigger.secret, url });
    if (created) open(name, url && "webhook");
  }

  // Alone, since a panel that opened after the dialog would put it out of reach.
  if (generated) return <SecretDialog {...generated} onClose={() => setGenerated(undefined)} />;
  return (
    <ResourcePanel
      wide
      resource={AUTOMATIONS}
      query={query}
      blank={startingValues(creating)}
      onSaved={onSaved}
      aside={(automation) => <StandingBadge automation={automation} />}
      tabs={(automation, form) => [
        { id: "steps", label: "Steps", content: <StepsEditor automation={automation} /> },
        { ...form, label: "Trigger and settings" },
        ...(automation.url
          ? [{ id: "webhook", label: "Webhook", content: <ListenerDetails automation={automation} /> }]
          : []),
        {
          id: "runs",
          label: "Runs",
          content: (
            <PanelBody>
              <Runs automation={automation.name} actions={<RunButton automation={automation} />} />
            </PanelBody>
          ),
        },
      ]}
    >
      {(existing) => <Fields existing={existing} />}
    </ResourcePanel>
  );
}
