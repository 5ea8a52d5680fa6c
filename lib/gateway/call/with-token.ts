import type { UpstreamReply } from "@/lib/gateway/types";
import type { Credential, CredentialRequest, ReadyCredential, UserCredentials } from "./credentials";

/**
 * Sends a request with an OAuth token. One that the server refused unread is sent again: once with a renewed token,
 * and once with a token that has more scopes. Gives the reply, or the way to the token that is still missing.
 */
export async function sendWithToken(
  credentials: UserCredentials,
  request: CredentialRequest,
  first: ReadyCredential,
  send: (credential: ReadyCredential) => Promise<UpstreamReply>,
): Promise<UpstreamReply | Exclude<Credential, ReadyCredential>> {
  let [hasRenewed, hasWidened] = [false, false];
  for (let credential: Credential = first; ;) {
    if (credential.kind !== "ready") return credential;
    const reply = await send(credential);
    if (reply.kind !== "failure") {
      await credentials.noteVerdict(credential, true);
      return reply;
    }
    if (reply.lackedScopes) {
      credential = await credentials.stepUp(request, credential, reply.lackedScopes);
      if (reply.cause === "unknown") {
        // Not as a request for consent, after which a client would repeat the call by itself.
        const link = credential.kind === "authorize" ? ` Before calling again, open this link: ${credential.url}` : "";
        return { ...reply, message: `${reply.message}. The call had begun, so it may have had effects.${link}` };
      }
      if (hasWidened && credential.kind === "ready") return reply;
      hasWidened = true;
    } else if (reply.cause !== "unauthorized") {
      return reply;
    } else if (hasRenewed) {
      await credentials.noteVerdict(credential, false);
      return { ...reply, message: `${reply.message}, also to a renewed token` };
    } else {
      hasRenewed = true;
      credential = await credentials.obtain(request, credential);
    }
  }
}
