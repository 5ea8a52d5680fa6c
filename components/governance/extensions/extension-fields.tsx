import { useNames } from "@/components/kit/data/names";
import { ChoiceField, SelectField } from "@/components/kit/form/choice-fields";
import { Disclosure, FieldRow } from "@/components/kit/form/field";
import { useFormStatus, useFormValue } from "@/components/kit/form/form-state";
import { NumberField, SecretField, STORED_SECRET, TextField } from "@/components/kit/form/text-field";
import { Section } from "@/components/kit/page/section";
import { ENDPOINTS, type Endpoint } from "@/lib/contracts/hooks/extensions";
import { keepsCredential } from "./extension-values";

export const ENDPOINT_LABELS: Record<Endpoint, string> = {
  access: "Access",
  pre: "Before the call",
  post: "After the call",
  health: "Health",
};

const AUTH_TYPES = [
  { value: "bearer", label: "Bearer token", description: "In the Authorization header." },
  { value: "mtls", label: "Mutual TLS", description: "A client certificate." },
  { value: "none", label: "None", description: "For a private network." },
];

const INPUTS_OVERRIDES = [
  { value: "replace", label: "Replace the inputs", description: "The server answers with all of them." },
  { value: "merge", label: "Merge into the inputs", description: "It answers with only those that it changes." },
];

const CERTIFICATE = "-----BEGIN CERTIFICATE-----";

function AuthorityField() {
  return (
    <TextField
      name="auth.ca"
      label="Certificate authority"
      optional
      multiline
      mono
      placeholder={CERTIFICATE}
      help="For a server with a private certificate. It is trusted in place of the public authorities."
    />
  );
}

export function ExtensionFields({ isNew }: { isNew: boolean }) {
  const [type] = useFormValue<string>("auth.type");
  const isStored = keepsCredential(useFormStatus().values);
  return (
    <>
      <FieldRow>
        <TextField
          name="name"
          label="Name"
          mono
          disabled={!isNew}
          placeholder="dlp"
          help="Letters, digits, _ . and -"
        />
        <SelectField
          name="project"
          label="Scope"
          placeholder="The whole organization"
          empty={null}
          options={useNames("projects")}
          help="In a project, only its own hooks can use it."
        />
      </FieldRow>
      <Section title="Endpoints" description="Give the URL of each that your server has.">
        <div className="grid gap-4 sm:grid-cols-2">
          {ENDPOINTS.map((endpoint) => (
            <TextField
              key={endpoint}
              name={`endpoints.${endpoint}`}
              label={ENDPOINT_LABELS[endpoint]}
              type="url"
              mono
              placeholder={`https://hooks.example.org/${endpoint}`}
            />
          ))}
        </div>
      </Section>
      <ChoiceField name="auth.type" label="Authentication" options={AUTH_TYPES} />
      {type === "bearer" && (
        <SecretField name="auth.token" label="Token" stored={isStored} help="Stored encrypted and never shown again." />
      )}
      {type === "mtls" && (
        <>
          <TextField name="auth.cert" label="Client certificate" multiline mono placeholder={CERTIFICATE} />
          <TextField
            name="auth.key"
            label="Private key"
            multiline
            mono
            placeholder={isStored ? STORED_SECRET : "In PEM, without a passphrase"}
            help="Stored encrypted and never shown again."
          />
          <AuthorityField />
        </>
      )}
      <FieldRow>
        <NumberField name="timeout_ms" label="Time limit" unit="ms" fallback={5000} help="For each attempt." />
        <NumberField name="retries" label="Retries" fallback={0} help="After a 5xx, a timeout or a lost connection." />
        <NumberField name="cache_ttl_s" label="Cache time" unit="s" fallback={60} help="Of a user's access answer." />
      </FieldRow>
      <Disclosure title="More settings">
        <TextField name="description" label="Description" optional multiline />
        <ChoiceField name="inputs_override" label="When it overrides inputs" options={INPUTS_OVERRIDES} />
        {type === "bearer" && <AuthorityField />}
      </Disclosure>
    </>
  );
}
