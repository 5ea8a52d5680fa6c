import { originsOf } from "@/lib/config/secret-moves";
import type { Saved, SectionRules } from "@/lib/config/section-rules";
import { invalid, type Issue } from "@/lib/contracts/errors";
import { oauthProviderSchema, providerExtrasSchema, type OAuthProvider } from "@/lib/contracts/gateway/oauth-providers";
import type { User } from "@/lib/contracts/identity/people";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { ProcessSettings } from "@/lib/platform/settings";
import { authsOf, providerOf } from "./provider";
import { revokeConnections } from "./revocations";
import { endpointProblem } from "./trust";

const WITH_ENDPOINT = ["authorization_request", "token_request", "user_info", "revocation"] as const;

const secretGoesTo = (spec: OAuthProvider) => `${spec.client_id} ${new URL(providerOf(spec).token).origin}`;

export function oauthProviderRules(_settings: ProcessSettings): SectionRules<OAuthProvider> {
  return {
    secrets: ["client_secret"],
    receiversOf: (spec) => originsOf(providerOf(spec).token, providerOf(spec).revocation),
    references: ({ projects = [] }) =>
      projects.map((name, index) => ({ path: `projects.${index}`, section: "projects", name })),
    readOnly: providerExtrasSchema.keyof().options,
    // An id reused for another provider must not send it the old one's secret.
    keepsSecrets(given, previous) {
      const known = Object.entries(given).filter(([key]) => key in oauthProviderSchema.shape);
      const { data } = oauthProviderSchema.safeParse(Object.fromEntries(known));
      return !data || secretGoesTo(data) === secretGoesTo(previous);
    },
    check(spec) {
      const issues = WITH_ENDPOINT.flatMap((part): Issue[] => {
        const endpoint = spec.oauth2?.[part]?.endpoint;
        const message = endpoint && endpointProblem(spec.discovered, endpoint);
        return message ? [{ path: `oauth2.${part}.endpoint`, message }] : [];
      });
      const { authMethod = "none", pkce, isMachine } = providerOf(spec);
      if (!spec.client_secret && isMachine) {
        issues.push({ path: "client_secret", message: "Required for client_credentials" });
      } else if (!spec.client_secret && (authMethod !== "none" || !pkce)) {
        const message =
          authMethod === "none"
            ? "Required without PKCE"
            : "Required, also when the client or its token endpoint changes";
        issues.push({ path: "client_secret", message });
      }
      return issues;
    },
    async onSave(saved) {
      const { transaction, before, after } = saved;
      if (before?.client_secret && after && after.client_secret === undefined && !providerOf(after).authMethod) {
        const message = `The client of "${after.id}" or its token endpoint has changed: give the secret again, or set auth_method to none`;
        throw invalid([{ path: "client_secret", message }]);
      }
      if (!before) return;
      const where = { provider: before.id };
      if (after && providerOf(after).client === providerOf(before).client) {
        // A corrected secret gets a new chance.
        const isCorrected = after.client_secret !== before.client_secret;
        if (isCorrected) await transaction.oauthClient.deleteMany({ where: { ...where, generation: 0 } });
        return guardTokens(saved, before, after);
      }
      await transaction.oauthClient.deleteMany({ where });
      await revokeConnections(transaction, where, "The provider was changed or deleted.");
    },
  };
}

/** The revocation endpoint is sent users' stored tokens, which no admin can give again. */
async function guardTokens(
  { transaction, bindsSecrets, warn }: Saved<OAuthProvider>,
  before: OAuthProvider,
  after: OAuthProvider,
): Promise<void> {
  const [moved] = originsOf(providerOf(after).revocation);
  const known = originsOf(providerOf(before).token, providerOf(before).revocation);
  if (!moved || known.some(({ id }) => id === moved.id)) return;
  const where = { provider: after.id };
  // It would be sent the secrets of the clients that Gatehouse registered later, too.
  if (bindsSecrets) await transaction.oauthClient.deleteMany({ where });
  const held =
    (await transaction.oauthConnection.count({ where })) + (await transaction.oauthRevocation.count({ where }));
  if (held === 0) return;
  const tokens = `Users' stored tokens from the OAuth provider "${after.id}"`;
  if (!bindsSecrets) return warn(`${tokens} go to ${moved.label} when their connections end`);
  await revokeConnections(transaction, where, "The provider was changed or deleted.");
  await transaction.oauthRevocation.deleteMany({ where });
  warn(
    `${tokens} are deleted, so that they do not go to ${moved.label} (bind_secrets is on). Users must connect again`,
  );
}

/** A user who is suspended or deleted loses their connections in the same commit. */
export async function onUserSaved({ transaction, before, after }: Saved<User>): Promise<void> {
  const user = after ?? before;
  if (!user || after?.status === "active") return;
  await revokeConnections(transaction, { userId: user.id }, "The user was suspended or deleted.");
}

/** People gave their tokens to a server at one URL, and to no other that takes its name. */
export async function onServerSaved({ transaction, before, after }: Saved<Server>): Promise<void> {
  if (!before) return;
  const kept = after && after.url === before.url ? providersOf(after) : [];
  const dropped = providersOf(before).filter((provider) => !kept.includes(provider));
  if (dropped.length === 0) return;
  const where = { server: before.name, provider: { in: dropped } };
  await revokeConnections(transaction, where, "The server was changed or deleted.");
}

const providersOf = (server: Server) => authsOf(server).map(({ provider }) => provider);
