import type { Core } from "@/lib/core";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { AgentTokens } from "@/lib/identity/authenticator";
import type { Sessions } from "@/lib/identity/sessions";

export async function startClientAuth(_parts: Core & { sessions: Sessions }) {
  return {
    tokens: { verify: async () => undefined } as AgentTokens,
    /** The `WWW-Authenticate` header of a 401 from `/api/mcp`. */ challenge: "Bearer",
    /** Takes the requests that are for the authorization server. */ serve: (
      _request: IncomingMessage,
      _response: ServerResponse,
    ): boolean => false,
    close: async () => undefined,
  };
}
