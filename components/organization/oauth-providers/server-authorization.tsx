import { useState } from "react";
import { ConnectButton } from "@/components/access/connections/connect-button";
import { useList } from "@/components/kit/data/queries";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { Notice } from "@/components/kit/ui/notice";
import type { OAuthProviderView } from "@/lib/contracts/gateway/oauth-providers";
import type { ServerView } from "@/lib/contracts/gateway/servers";
import { DiscoverDialog } from "./discover-dialog";
import { PROVIDERS } from "./provider-values";

function WhoSignsIn({ server, provider }: { server: string; provider: string }) {
  const found = useList<OAuthProviderView>(PROVIDERS.path).data?.find(({ id }) => id === provider);
  if (!found) return null;
  if (found.grant_type === "client_credentials") {
    return <Notice>All users call this server with one token, which Gatehouse gets from {provider}.</Notice>;
  }
  return (
    <Notice action={<ConnectButton server={server}>List tools as me</ConnectButton>}>
      Each user calls this server with their own {provider} account.
    </Notice>
  );
}

/** For a server's panel: the next step toward calls with each user's own account, if there is one. */
export function ServerAuthorization({ server: { name, auth, error } }: { server: ServerView }) {
  const [discovering, setDiscovering] = useState(false);
  if (!useCan("write")) return null;
  if (auth) return <WhoSignsIn server={name} provider={auth.provider} />;
  if (!error?.includes("HTTP 401")) return null;
  const discover = (
    <Button size="sm" onClick={() => setDiscovering(true)}>
      Set up OAuth
    </Button>
  );
  return (
    <>
      <Notice action={discover}>
        This server wants credentials. Give it a header, or let each user sign in to it.
      </Notice>
      {discovering && <DiscoverDialog server={name} onClose={() => setDiscovering(false)} />}
    </>
  );
}
