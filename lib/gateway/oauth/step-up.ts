import type { Grant, Holdings } from "./grants";
import type { Provider } from "./provider";
import { covers } from "./scopes";

/** Ends the round with a server that names a new scope each time. */
const MAX_CHALLENGED = 100;

/** Why no new consent or token would help against a challenge. The scopes are the server's text, so it names none. */
export function stepUpProblem(provider: Provider, grant: Grant, lacked: readonly string[]): string | undefined {
  const refusal = "The server wants a scope that the token lacks";
  if (lacked.length === 0) return `${refusal}, and does not say which. An admin must add it to the tool's scopes`;
  if (covers(provider, grant.scopes, lacked))
    return "The server refuses the token, though it has the scopes that it names";
  if (provider.spec.step_up === false) {
    return `${refusal}, and the OAuth provider "${provider.spec.id}" is kept to the scopes that an admin set`;
  }
  const challenged = grant.challenged ?? [];
  if (challenged.length < MAX_CHALLENGED && !covers(provider, [...grant.scopes, ...challenged], lacked))
    return undefined;
  return `${refusal}. It was asked for and not granted. To be asked again, revoke the connection under Connections`;
}

/** Another of the user's tokens, which has what the server wants. */
export const widerGrant = (
  provider: Provider,
  holdings: Holdings | undefined,
  than: Grant,
  lacked: readonly string[],
) =>
  lacked.length === 0
    ? undefined
    : holdings?.grants.find(({ issue, scopes }) => issue !== than.issue && covers(provider, scopes, lacked));
