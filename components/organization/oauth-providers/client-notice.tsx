import { formatTime } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import type { OAuthProviderView } from "@/lib/contracts/gateway/oauth-providers";

/** Where a provider came from, and what has become of its client. */
export function ClientNotice({ provider }: { provider: OAuthProviderView }) {
  const { discovered, client_id, client_in_use: client } = provider;
  const expiry = client.secret_expires_at;
  return (
    <>
      {client.status === "refused" && (
        <Notice tone="warning">The provider refuses this client. Check its ID, and give its secret again.</Notice>
      )}
      {discovered && (
        <Notice>
          Discovered from the metadata of {discovered.server_url}.
          {client.client_id !== client_id && ` Gatehouse has since registered the client ${client.client_id}.`}
          {client.status === "ended" && " The client has ended. The next link registers a new one."}
          {client.status === "active" &&
            expiry &&
            ` The client's secret expires on ${formatTime(expiry)}. Gatehouse then registers again, and people connect again.`}
        </Notice>
      )}
    </>
  );
}
