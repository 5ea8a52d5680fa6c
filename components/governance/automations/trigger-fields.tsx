import { useNames } from "@/components/kit/data/names";
import { ChoiceField, SelectField, SwitchField } from "@/components/kit/form/choice-fields";
import { FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { ListField } from "@/components/kit/form/list-field";
import { NumberField, TextField } from "@/components/kit/form/text-field";
import { Notice } from "@/components/kit/ui/notice";
import { TRIGGER_EXAMPLES, type Trigger, type TriggerType } from "@/lib/contracts/automations";
import { AvailableFields, ExpressionField } from "./expression-field";
import { fieldsOf } from "./payload-fields";

export const TRIGGER_LABELS: Record<TriggerType, string> = {
  webhook: "Incoming webhook",
  schedule: "Schedule",
  hook_denial: "A hook denies a call",
  approval_requested: "An approval is requested",
  manual: "By hand",
};

const AUTH_OPTIONS = [
  { value: "hmac", label: "HMAC", description: "The sender signs with a secret that Gatehouse generates." },
  { value: "jwt", label: "JWT", description: "The sender signs with its own key and publishes a JWKS." },
];

function WebhookFields() {
  const [auth] = useFormValue<string>("trigger.auth");
  const [, setJwksUrl] = useFormValue("trigger.jwks_url");
  return (
    <>
      <ChoiceField
        name="trigger.auth"
        label="Authentication"
        options={AUTH_OPTIONS}
        onChange={() => setJwksUrl(undefined)}
      />
      {auth === "jwt" && (
        <TextField
          name="trigger.jwks_url"
          label="JWKS URL"
          mono
          placeholder="https://"
          help="Keys for RS256, ES256 or EdDSA."
        />
      )}
      <ListField
        name="trigger.allowed_cidrs"
        label="Allowed addresses"
        fallback="any"
        placeholder="192.0.2.0/24"
        help="IPv4 or IPv6 addresses and ranges."
      />
    </>
  );
}

function DenialFields() {
  return (
    <>
      <ListField
        name="trigger.hooks"
        label="Hooks"
        fallback="any"
        suggestions={useNames("hooks")}
        help="Calls by automations and from the playground never count."
      />
      <NumberField
        name="trigger.max_per_minute"
        label="Runs a minute for one user"
        fallback={10}
        help="Further denials are only audited."
      />
    </>
  );
}

export function TriggerFields({ stored }: { stored?: Trigger }) {
  const [trigger, setTrigger] = useFormValue<Partial<Trigger>>("trigger");
  const type = trigger?.type;
  function changeType(next: TriggerType) {
    const timezone = Intl.DateTimeFormat().resolvedOptions().timeZone;
    const blanks: Partial<Record<TriggerType, object>> = { webhook: { auth: "hmac" }, schedule: { timezone } };
    setTrigger(next === stored?.type ? stored : { type: next, enabled: trigger?.enabled, ...blanks[next] });
  }

  return (
    <>
      <SelectField
        name="trigger.type"
        label="Trigger"
        options={Object.entries(TRIGGER_LABELS).map(([value, label]) => ({ value, label }))}
        onChange={(next) => changeType(next as TriggerType)}
      />
      {stored?.type === "webhook" && type !== "webhook" && (
        <Notice tone="warning">Saving this removes the listener. Its URL and secret stop working for good.</Notice>
      )}
      {type === "webhook" && <WebhookFields />}
      {type === "schedule" && (
        <FieldRow>
          <TextField
            name="trigger.cron"
            label="Cron expression"
            mono
            placeholder="0 9 * * mon-fri"
            help="Minute, hour, day, month and weekday."
          />
          <TextField
            name="trigger.timezone"
            label="Time zone"
            fallback="UTC"
            suggestions={Intl.supportedValuesOf("timeZone")}
          />
        </FieldRow>
      )}
      {type === "hook_denial" && <DenialFields />}
      {(type === "hook_denial" || type === "approval_requested") && (
        <AvailableFields value={fieldsOf(TRIGGER_EXAMPLES[type])}>
          <ExpressionField name="trigger.if" label="Start only if" bare fallback="always" />
        </AvailableFields>
      )}
      <SwitchField
        name="trigger.enabled"
        label="Trigger is on"
        help="While it is off, no run starts. A webhook's deliveries are still kept."
      />
    </>
  );
}
