import { generateKeyPairSync } from "node:crypto";
import Provider from "oidc-provider";
import { listen } from "@/lib/testing/mcp/listen";

/** A real OpenID provider that signs in whoever `state.person` is. Their claims are in its user info alone. */
export async function startIdentityProvider(gatehouseUrl: string) {
  const client = { client_id: "gatehouse", client_secret: "the secret" };
  const state = { person: undefined, asked: undefined };
  const http = await listen((request, response) =>
    request.url.startsWith("/interaction/") ? interact(request, response) : serve(request, response),
  );
  const provider = new Provider(http.origin, {
    clients: [{ ...client, redirect_uris: [`${gatehouseUrl}/api/auth/callback/sso`] }],
    jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
    cookies: { keys: ["cookie key"] },
    claims: { email: ["email", "email_verified"], profile: ["name", "groups"] },
    pkce: { required: () => true },
    features: { devInteractions: { enabled: false } },
    findAccount: (_context, accountId) => ({ accountId, claims: () => state.person }),
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
  });
  const serve = provider.callback();

  async function interact(request, response) {
    state.asked = (await provider.interactionDetails(request, response)).params;
    const accountId = state.person.sub;
    const grant = new provider.Grant({ accountId, clientId: client.client_id });
    grant.addOIDCScope(state.asked.scope);
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    await provider.interactionFinished(request, response, result);
  }

  const env = {
    GATEHOUSE_OIDC_ISSUER: http.origin,
    GATEHOUSE_OIDC_CLIENT_ID: client.client_id,
    GATEHOUSE_OIDC_CLIENT_SECRET: client.client_secret,
  };
  return { ...http, state, env };
}
