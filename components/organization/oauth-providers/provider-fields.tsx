import { useNames } from "@/components/kit/data/names";
import { SelectField, SwitchField } from "@/components/kit/form/choice-fields";
import { Disclosure, FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { KeyValueField } from "@/components/kit/form/key-value-field";
import { ListField } from "@/components/kit/form/list-field";
import { SecretField, TextField } from "@/components/kit/form/text-field";
import { plural } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import type { OAuthProviderView } from "@/lib/contracts/gateway/oauth-providers";
import { ClientNotice } from "./client-notice";
import { GRANT_OPTIONS, KINDS, servesMachines } from "./provider-values";
import { RedirectUrl } from "./redirect-url";

const KIND_OPTIONS = Object.entries(KINDS).map(([value, { label }]) => ({ value, label }));
const AUTH_METHODS = [
  { value: "client_secret_post", label: "In the body" },
  { value: "client_secret_basic", label: "In a Basic header" },
  { value: "none", label: "Not at all" },
];
const PKCE_OPTIONS = [
  { value: "on", label: "On (S256)" },
  { value: "off", label: "Off" },
];

function Endpoints({ hasPreset, isMachine }: { hasPreset: boolean; isMachine: boolean }) {
  const url = { type: "url", mono: true, fallback: hasPreset ? "the preset's" : undefined } as const;
  if (isMachine) {
    return (
      <TextField
        {...url}
        name="oauth2.token_request.endpoint"
        label="Token endpoint"
        help="Where Gatehouse gets its tokens."
      />
    );
  }
  return (
    <>
      <TextField
        {...url}
        name="oauth2.authorization_request.endpoint"
        label="Authorization endpoint"
        help="Where people consent."
      />
      <TextField
        {...url}
        name="oauth2.token_request.endpoint"
        label="Token endpoint"
        help="Where codes are exchanged and tokens refreshed."
      />
      <TextField
        {...url}
        optional
        name="oauth2.user_info.endpoint"
        label="User info endpoint"
        help="Names the account under Connections and to extensions."
      />
      <TextField
        {...url}
        optional
        name="oauth2.revocation.endpoint"
        label="Revocation endpoint"
        help="Told when a connection is revoked."
      />
    </>
  );
}

export function ProviderFields({ existing }: { existing: OAuthProviderView | undefined }) {
  const [kind = "custom"] = useFormValue<keyof typeof KINDS>("provider_id");
  const hasPreset = kind !== "custom";
  const [grant] = useFormValue<string>("grant_type");
  const isMachine = grant === "client_credentials" && servesMachines(kind);
  const projects = useNames("projects");
  const params = { optional: true, omitEmpty: true, addLabel: "Add parameter" };
  return (
    <>
      {existing && <ClientNotice provider={existing} />}
      {existing && existing.connection_count > 0 && (
        <Notice>
          Changing the kind, who signs in, the client ID, the tenant, or the authorization or token endpoint ends its{" "}
          {plural(existing.connection_count, "connection")}.
        </Notice>
      )}
      <FieldRow>
        <SelectField name="provider_id" label="Kind" options={KIND_OPTIONS} help="A preset knows its endpoints." />
        <TextField name="id" label="Name" disabled={!!existing} help="Servers name it by this." mono />
      </FieldRow>
      {servesMachines(kind) && (
        <SelectField
          name="grant_type"
          label="Who signs in"
          options={GRANT_OPTIONS}
          help="With client credentials nobody connects, and all calls share one identity at the server."
        />
      )}
      {!isMachine && <RedirectUrl where={KINDS[kind].where} />}
      <TextField name="client_id" label="Client ID" mono />
      <SecretField
        name="client_secret"
        label="Client secret"
        stored={existing?.has_client_secret}
        optional={!hasPreset && !isMachine}
        help="Stored encrypted. Give it again when the client ID or the token endpoint's host changes."
      />
      {kind === "microsoft" && (
        <TextField
          name="tenant"
          label="Tenant"
          fallback="common"
          mono
          help="A single-tenant app needs its tenant's id or domain."
        />
      )}
      {!hasPreset && <Endpoints hasPreset={false} isMachine={isMachine} />}
      <ListField
        name="projects"
        label="Projects"
        optional
        omitEmpty
        separator="spaces"
        suggestions={projects}
        help="Only calls in these projects may use its tokens. Empty: every project may."
      />
      <TextField name="description" label="Description" optional multiline />
      <SwitchField
        name="step_up"
        label="Ask for more scopes"
        help="When a server says that a token lacks some. Off, only the server's and its tools' scopes are asked for."
      />
      <SwitchField name="enabled" label="Enabled" help="Off, its tools fail and its connections are kept." />
      <Disclosure title="Advanced">
        {hasPreset && <Endpoints hasPreset isMachine={isMachine} />}
        {!isMachine && (
          <KeyValueField
            {...params}
            name="oauth2.authorization_request.params"
            label="Authorization parameters"
            help="A scope given here is asked for every time."
          />
        )}
        <KeyValueField
          {...params}
          name="oauth2.token_request.params"
          label="Token parameters"
          help="Sent with exchanges and refreshes. Not for secrets."
        />
        <FieldRow>
          <SelectField
            name="oauth2.token_request.auth_method"
            label="Send the secret"
            placeholder="Automatically"
            options={AUTH_METHODS}
          />
          {!isMachine && (
            <SelectField
              name="pkce"
              label="PKCE"
              placeholder={`Default (${kind === "slack" ? "off" : "on"})`}
              options={PKCE_OPTIONS}
            />
          )}
        </FieldRow>
        {!isMachine && (
          <>
            <TextField
              name="oauth2.issuer"
              label="Issuer"
              optional
              mono
              help="A callback that names another issuer is refused."
            />
            <SwitchField
              name="oauth2.require_issuer"
              label="Require the issuer"
              help="Also refuse a callback that names none."
            />
          </>
        )}
      </Disclosure>
    </>
  );
}
