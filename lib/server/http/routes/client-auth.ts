import { listSignedInClients, revokeSignedInClient } from "@/lib/doors/sign-in/grants";
import {
  clientConsentSchema,
  consentAnswerSchema,
  consentResultSchema,
  signedInClientQuerySchema,
  signedInClientSchema,
} from "@/lib/contracts/doors/sign-in";
import { pageSchema } from "@/lib/contracts";
import { route } from "@/lib/server/http/route";

export const clientAuthRoutes = [
  route({
    method: "GET",
    path: "/api/v1/signed-in-clients",
    summary: "List the MCP clients that people have signed in. A member sees their own",
    access: "own",
    query: signedInClientQuerySchema,
    response: pageSchema(signedInClientSchema),
    handle: ({ runtime, principal, query }) => listSignedInClients(runtime, principal, query),
  }),
  route({
    method: "DELETE",
    path: "/api/v1/signed-in-clients/{id}",
    summary: "Revoke a signed-in MCP client. Anyone may revoke their own",
    access: "own",
    async handle({ runtime, principal, params }) {
      await revokeSignedInClient(runtime, principal, params.id);
      return { deleted: params.id };
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/client-consents/{id}",
    summary: "Which MCP client asks to be signed in. Only in a browser",
    access: "own",
    response: clientConsentSchema,
    handle: async ({ runtime, principal, params }) =>
      (await runtime.clientAuth.server()).viewConsent(params.id, principal),
  }),
  route({
    method: "POST",
    path: "/api/v1/client-consents/{id}",
    summary: "Allow or deny an MCP client's sign-in. Only in a browser",
    access: "own",
    body: consentAnswerSchema,
    response: consentResultSchema,
    handle: async ({ runtime, principal, params, body }) =>
      (await runtime.clientAuth.server()).answerConsent(params.id, principal, body),
  }),
];
