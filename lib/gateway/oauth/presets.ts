import type { ClientAuthMethod, OAuthProvider, PresetId } from "@/lib/contracts/gateway/oauth-providers";

/** How one provider departs from the standard. */
export interface Dialect {
  /** Asked for every time: what a refresh token or the account's name needs. */
  readonly baseScopes: readonly string[];
  readonly scopeParam: string;
  readonly scopeSeparator: string;
  /** The provider keeps one grant for a user and a client, and each new token has all of it. */
  readonly isIncremental: boolean;
  /** A token serves for all the scopes that were asked for, and the server says if one is missing. */
  readonly takesWhatIsGranted?: boolean;
  /** `standard`: RFC 7009. `token_only`: the same without client credentials. */
  readonly revocationStyle: "standard" | "token_only" | "github";
  /** The one spelling by which scopes are compared. */
  spell(scope: string): string;
  /** The scopes that come with another, and that replies leave out. */
  readonly implied?: ReadonlyMap<string, readonly string[]>;
  /** Whether replies say nothing of this scope even when it is granted. */
  isUnreported?(scope: string, accessToken: string): boolean;
}

export interface Preset extends Partial<Dialect> {
  readonly authorization: string;
  readonly token: string;
  readonly userInfo?: string;
  readonly revocation?: string;
  readonly params?: Readonly<Record<string, string>>;
  readonly authMethod: ClientAuthMethod;
  readonly pkce: boolean;
}

export const STANDARD_DIALECT: Dialect = {
  baseScopes: [],
  scopeParam: "scope",
  scopeSeparator: " ",
  isIncremental: false,
  revocationStyle: "standard",
  spell: (scope) => scope,
  isUnreported: (scope) => scope === "offline_access",
};

const GITHUB_IMPLIED = new Map<string, string[]>([
  ["repo", ["repo:status", "repo_deployment", "public_repo", "repo:invite", "security_events"]],
  ["user", ["read:user", "user:email", "user:follow"]],
  ["project", ["read:project"]],
  ["admin:enterprise", ["manage_runners:enterprise", "manage_billing:enterprise", "read:enterprise"]],
  ...["org", "repo_hook", "public_key", "gpg_key", "ssh_signing_key"].map((area): [string, string[]] => [
    `admin:${area}`,
    [`write:${area}`, `read:${area}`],
  ]),
  ...["org", "repo_hook", "public_key", "gpg_key", "ssh_signing_key", "discussion", "packages"].map(
    (area): [string, string[]] => [`write:${area}`, [`read:${area}`]],
  ),
]);

const MICROSOFT_SIGN_IN_SCOPES = ["openid", "profile", "email", "offline_access"];

export const PRESETS: Record<PresetId, (provider: OAuthProvider) => Preset> = {
  google: () => ({
    authorization: "https://accounts.google.com/o/oauth2/v2/auth",
    token: "https://oauth2.googleapis.com/token",
    userInfo: "https://openidconnect.googleapis.com/v1/userinfo",
    revocation: "https://oauth2.googleapis.com/revoke",
    // Without `prompt`, only a user's very first consent gives a refresh token.
    params: { access_type: "offline", prompt: "consent", include_granted_scopes: "true" },
    authMethod: "client_secret_post",
    pkce: true,
    baseScopes: ["openid", "email"],
    isIncremental: true,
    revocationStyle: "token_only",
    spell: (scope) => scope.replace(/^https:\/\/www\.googleapis\.com\/auth\/userinfo\.(email|profile)$/, "$1"),
  }),
  github: () => ({
    authorization: "https://github.com/login/oauth/authorize",
    token: "https://github.com/login/oauth/access_token",
    userInfo: "https://api.github.com/user",
    revocation: "https://api.github.com/applications",
    authMethod: "client_secret_post",
    pkce: true,
    revocationStyle: "github",
    implied: GITHUB_IMPLIED,
    // A GitHub App's user token has the app's permissions, and no scopes.
    isUnreported: (scope, accessToken) => scope === "offline_access" || accessToken.startsWith("ghu_"),
  }),
  slack: () => ({
    authorization: "https://slack.com/oauth/v2/authorize",
    token: "https://slack.com/api/oauth.v2.access",
    userInfo: "https://slack.com/api/auth.test",
    revocation: "https://slack.com/api/auth.revoke",
    authMethod: "client_secret_post",
    // Slack takes PKCE only from an app that has been made a public client for good.
    pkce: false,
    // `scope` would ask for a bot's token.
    scopeParam: "user_scope",
    scopeSeparator: ",",
    isIncremental: true,
    revocationStyle: "token_only",
  }),
  // The account's name comes from the ID token: an access token for another API must not be shown to Graph.
  microsoft: ({ tenant = "common" }) => ({
    authorization: `https://login.microsoftonline.com/${tenant}/oauth2/v2.0/authorize`,
    token: `https://login.microsoftonline.com/${tenant}/oauth2/v2.0/token`,
    authMethod: "client_secret_post",
    pkce: true,
    baseScopes: ["openid", "profile", "offline_access"],
    spell: (scope) =>
      scope
        .toLowerCase()
        .replaceAll("%3a", ":")
        .replaceAll("%2f", "/")
        .replace(/^https:\/\/graph\.microsoft\.com\//, ""),
    isUnreported: (scope) => MICROSOFT_SIGN_IN_SCOPES.includes(scope) || /(^|\/)\.default$/.test(scope),
  }),
};
