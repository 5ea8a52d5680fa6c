import type { IncomingMessage, ServerResponse } from "node:http";
import type { ClientConsent, ConsentAnswer, ConsentResult } from "@/lib/contracts/doors/sign-in";
import { GatehouseError } from "@/lib/contracts/errors";
import type { AdminPrincipal } from "@/lib/identity/principal";
import { describeRedirect, publisherOf } from "./clients";
import { plainRequest } from "./plain-request";
import { createProvider, type ProviderParts } from "./provider";

export type AuthorizationServer = ReturnType<typeof createAuthorizationServer>;

export function createAuthorizationServer(parts: ProviderParts) {
  const { tokens, settings } = parts;
  const provider = createProvider(parts);
  const handle = provider.callback();

  async function openConsent(id: string, { sessionId, user }: AdminPrincipal) {
    if (!sessionId || !user) throw new GatehouseError("forbidden", "Only a person signed in to a browser can consent");
    const interaction = await provider.Interaction.find(id);
    const isOpen = interaction && !interaction.result;
    const client = isOpen && (await provider.Client.find(String(interaction.params.client_id)).catch(() => undefined));
    if (!client) throw new GatehouseError("not_found", "This request has expired or was already answered");
    const consent: ClientConsent = {
      name: client.clientName ?? null,
      publisher: publisherOf(client.clientId),
      ...describeRedirect(String(interaction.params.redirect_uri)),
      user,
      project: tokens.projectOf(user, await tokens.standing()),
    };
    return { interaction, consent };
  }

  return {
    async serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
      await handle(await plainRequest(incoming, settings.baseUrl), response);
    },

    viewConsent: async (id: string, viewer: AdminPrincipal) => (await openConsent(id, viewer)).consent,

    async answerConsent(id: string, viewer: AdminPrincipal, { decision }: ConsentAnswer): Promise<ConsentResult> {
      const { interaction, consent } = await openConsent(id, viewer);
      interaction.result =
        decision === "allow"
          ? { login: { accountId: consent.user }, consent: {} }
          : { error: "access_denied", error_description: "The person did not allow it" };
      await interaction.persist();
      return { url: interaction.returnTo };
    },
  };
}
