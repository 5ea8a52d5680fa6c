import type { FieldValues } from "react-hook-form";
import { oauthProviderSchema, type OAuthProvider } from "@/lib/contracts/gateway/oauth-providers";

export const PROVIDERS = {
  path: "/oauth-providers",
  noun: "provider",
  schema: oauthProviderSchema,
  nameOf: (provider: OAuthProvider) => provider.id,
};

type Kind = NonNullable<OAuthProvider["provider_id"]>;

/** `where`: the place at the provider in which a client is made. */
export const KINDS: Record<Kind, { label: string; where?: string }> = {
  google: { label: "Google", where: "the Google Cloud console, as an OAuth client of type Web application" },
  github: { label: "GitHub", where: "GitHub's developer settings, as the callback URL of an app" },
  slack: { label: "Slack", where: "your Slack app, under OAuth & Permissions" },
  microsoft: { label: "Microsoft", where: "the Entra admin center, as a Web redirect URI of an app registration" },
  custom: { label: "Custom" },
};

export const GRANT_OPTIONS = [
  { value: "authorization_code", label: "Each user, with their own account" },
  { value: "client_credentials", label: "Gatehouse, with client credentials" },
];

/** Whether the provider can give Gatehouse a token in its own name. */
export const servesMachines = (kind: Kind) => kind === "custom" || kind === "microsoft";

export const BLANK_PROVIDER = { provider_id: "google", grant_type: "authorization_code", enabled: true, step_up: true };

export const toProviderValues = (provider: OAuthProvider) => ({
  provider_id: "custom",
  grant_type: "authorization_code",
  enabled: true,
  step_up: true,
  ...provider,
  pkce: provider.oauth2?.pkce && (provider.oauth2.pkce.enabled ? "on" : "off"),
});

const withoutEmpty = (members: Record<string, unknown>) => {
  const kept = Object.entries(members).filter(
    ([, value]) => value !== undefined && !(value instanceof Object && Object.keys(value).length === 0),
  );
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
};

/** The provider that the form's values describe, without the blocks whose fields are all empty. */
export function toProvider({ pkce, tenant, enabled, step_up, grant_type, oauth2, ...values }: FieldValues) {
  return {
    ...values,
    enabled: enabled ? undefined : false,
    step_up: step_up ? undefined : false,
    grant_type: grant_type === "client_credentials" && servesMachines(values.provider_id) ? grant_type : undefined,
    tenant: values.provider_id === "microsoft" ? tenant : undefined,
    oauth2: withoutEmpty({ ...oauth2, pkce: pkce && { enabled: pkce === "on" } }),
  };
}
