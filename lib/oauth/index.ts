import type { Core } from "@/lib/core";
import type { UserCredentials } from "@/lib/gateway/call/credentials";
import type { Upstreams } from "@/lib/gateway/types";

export async function startBroker(_parts: Core & { upstreams: Upstreams }) {
  return {
    credentials: {
      describe: async () => [],
      obtain: async () => ({ kind: "refused", refusal: { kind: "internal", reason: "Not available" } }),
    } satisfies UserCredentials as UserCredentials,
    close: async () => undefined,
  };
}
