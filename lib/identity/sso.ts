import type { OAuthConfig } from "next-auth/providers/oauth";
import type { ConfigStore } from "@/lib/config/store";
import { log } from "@/lib/platform/log";
import { proxyingAgent } from "@/lib/platform/node-agent";
import { USER_AGENT } from "@/lib/platform/package-info";
import type { SsoSettings } from "./sso-settings";
import { admitSsoUser, claimAt, SsoRefusal, type Claims } from "./sso-users";

export function ssoProvider(sso: SsoSettings): OAuthConfig<Claims> {
  return {
    id: "sso",
    name: sso.name,
    type: "oauth",
    wellKnown: `${sso.issuer}/.well-known/openid-configuration`,
    clientId: sso.clientId,
    clientSecret: sso.clientSecret,
    client: {
      id_token_signed_response_alg: sso.signingAlgorithm,
      ...(!sso.clientSecret && { token_endpoint_auth_method: "none" }),
    },
    authorization: { params: { scope: sso.scope } },
    checks: ["pkce", "state", "nonce"],
    idToken: true,
    httpOptions: { timeout: 10_000, agent: proxyingAgent(), headers: { "User-Agent": USER_AGENT } },
    userinfo: {
      // Some providers put the claims in the ID token, and others only in the user info.
      async request({ client, tokens }) {
        const tokenSet = tokens as Exclude<Parameters<typeof client.userinfo>[0], string>;
        const claims = tokenSet.claims();
        const hasGroups = !sso.groupsClaim || claimAt(claims, sso.groupsClaim) !== undefined;
        const hasEmail = claims.email && (claims.email_verified ?? claims.xms_edov) !== undefined;
        if ((hasGroups && hasEmail) || !client.issuer.metadata.userinfo_endpoint) return claims;
        const info = await client.userinfo(tokenSet);
        // A verdict holds only for the address that came with it.
        const source = hasEmail || !info.email ? claims : info;
        const { email, email_verified, xms_edov } = source as Record<string, unknown>;
        return { ...info, ...claims, email: email as string | undefined, email_verified, xms_edov };
      },
    },
    profile: ({ sub }) => ({ id: sub }),
  };
}

/** Gives the user's id. next-auth hands the message of what this throws to the sign-in page. */
export async function finishSso(config: ConfigStore, sso: SsoSettings, claims: Claims): Promise<string> {
  try {
    return await admitSsoUser(config, sso, claims);
  } catch (error) {
    if (!(error instanceof SsoRefusal)) {
      log.error({ err: error }, "a sign-in could not be checked");
      throw new Error("Unavailable", { cause: error });
    }
    log.warn(
      { code: error.code, ...error.detail, subject: claims.sub, claims: Object.keys(claims) },
      "single sign-on refused",
    );
    throw error;
  }
}
