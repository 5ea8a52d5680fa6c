import { pageSchema } from "@/lib/contracts";
import {
  connectableSchema,
  connectionQuerySchema,
  connectionSchema,
  connectRequestSchema,
  connectResultSchema,
  consentSchema,
} from "@/lib/contracts/gateway/connections";
import { ERROR_STATUS } from "@/lib/contracts/errors";
import {
  CLIENT_METADATA_PATH,
  discoveryRequestSchema,
  OAUTH_CALLBACK_PATH,
  providerExtrasSchema,
  type OAuthProvider,
} from "@/lib/contracts/gateway/oauth-providers";
import { toolAuthSchema } from "@/lib/contracts/gateway/servers";
import { resourceRoutes } from "@/lib/server/http/resource-routes";
import { Reply, route } from "@/lib/server/http/route";
import { isReplaceable } from "@/lib/gateway/oauth/clients";
import { connect, connectableServers, listConnections, revokeConnection } from "@/lib/gateway/oauth/connections";
import { providerOf } from "@/lib/gateway/oauth/provider";
import { clientMetadataDocument } from "@/lib/gateway/oauth/registration";
import { resultPage } from "@/lib/gateway/oauth/result-page";
import { setUpServer } from "@/lib/gateway/oauth/set-up-server";

export const oauthRoutes = [
  ...resourceRoutes("oauth_providers", {
    extras: providerExtrasSchema,
    async present(providers, { config, settings, database, broker }) {
      const counts = await database.prisma.oauthConnection.groupBy({ by: ["provider"], _count: true });
      async function clientInUse(spec: OAuthProvider) {
        const { provider, registered, isDead } = await broker.clients.newest(providerOf(spec));
        const status = !isDead ? "active" : isReplaceable(providerOf(spec)) ? "ended" : "refused";
        return {
          client_id: provider.spec.client_id,
          secret_expires_at: registered?.secret_expires_at ?? null,
          status,
        } as const;
      }
      return Promise.all(
        providers.map(async (provider) => ({
          ...provider,
          client_in_use: await clientInUse(provider),
          redirect_uri: settings.baseUrl + OAUTH_CALLBACK_PATH,
          has_client_secret: Boolean(config.current.oauth_providers.get(provider.id)?.client_secret),
          connection_count: counts.find((count) => count.provider === provider.id)?._count ?? 0,
        })),
      );
    },
  }),
  route({
    method: "POST",
    path: "/api/v1/servers/{name}/discover-auth",
    summary: "Make an OAuth provider from a server's own metadata, and have the server use it",
    access: "write",
    body: discoveryRequestSchema,
    response: toolAuthSchema,
    async handle({ runtime, principal, params, body }) {
      const auth = await setUpServer(runtime, principal, params.name, body);
      await runtime.upstreams.settled();
      return auth;
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/connections",
    summary: "List connected accounts. A member sees their own",
    access: "own",
    query: connectionQuerySchema,
    response: pageSchema(connectionSchema),
    handle: ({ runtime, principal, query }) => listConnections(runtime, principal, query),
  }),
  route({
    method: "GET",
    path: "/api/v1/connections/servers",
    summary: "List the servers to which the caller can connect their account, in one page",
    access: "own",
    response: pageSchema(connectableSchema),
    handle: async ({ runtime, principal }) => ({
      items: await connectableServers(runtime, principal),
      next_cursor: null,
    }),
  }),
  route({
    method: "POST",
    path: "/api/v1/connections",
    summary: "Get the link that connects an account to a server",
    access: "own",
    body: connectRequestSchema,
    response: connectResultSchema,
    handle: ({ runtime, principal, body }) => connect(runtime, principal, body),
  }),
  route({
    method: "DELETE",
    path: "/api/v1/connections/{id}",
    summary: "Revoke a connection. Anyone may revoke their own",
    access: "own",
    async handle({ runtime, principal, params }) {
      await revokeConnection(runtime, principal, params.id);
      return { deleted: params.id };
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/oauth/consents/{id}",
    summary: "What an authorization link asks for. Only for its user, signed in",
    access: "own",
    response: consentSchema,
    handle: ({ runtime, principal, params }) => runtime.broker.consents.view(params.id, principal),
  }),
  route({
    method: "GET",
    path: CLIENT_METADATA_PATH,
    summary: "Gatehouse's client ID metadata document, for the authorization servers of MCP servers",
    access: "public",
    handle: ({ runtime }) => clientMetadataDocument(runtime.settings.baseUrl),
  }),
  route({
    method: "GET",
    path: OAUTH_CALLBACK_PATH,
    summary: "The redirect URL for OAuth providers",
    access: "public",
    errorReply: ({ code, message }) => resultPage(ERROR_STATUS[code], "Not connected", message),
    async handle({ runtime: { broker, sessions }, request }) {
      const viewer = await sessions.viewer(request.header("cookie"));
      const { server, nextUri } = await broker.consents.finish(request.query, viewer, request.address);
      if (nextUri) return new Reply({ status: 303, headers: { location: new URL(nextUri).href } });
      const message = `The tools of ${server} can now act with your account. Close this page and go back to your assistant.`;
      return new Reply(resultPage(200, "Connected", message));
    },
  }),
];
