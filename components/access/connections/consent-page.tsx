"use client";

import { signOut } from "next-auth/react";
import { useApi } from "@/components/kit/data/queries";
import { Skeleton } from "@/components/kit/data/query-view";
import { CardPage } from "@/components/kit/page/card-page";
import { Button, buttonClass } from "@/components/kit/ui/button";
import { ApiError, itemPath } from "@/components/kit/data/api-client";
import type { ConsentView } from "@/lib/contracts/gateway/connections";
import { Scopes } from "./scopes";

const switchUser = () => signOut({ redirect: false }).then(() => location.reload());

/** Where the link in a tool's answer leads. */
export function ConsentPage({ id, user }: { id: string; user: string | null }) {
  const { data: consent, error } = useApi<ConsentView>(itemPath("/oauth/consents", id));
  if (error) {
    return (
      <CardPage title="This link does not work" description={error.message}>
        {error instanceof ApiError && error.status === 403 && (
          <>
            <p className="wrap-anywhere text-muted">You are signed in as {user}.</p>
            <Button onClick={switchUser}>Sign in as someone else</Button>
          </>
        )}
      </CardPage>
    );
  }
  if (!consent) {
    return (
      <CardPage title="Connect your account">
        <Skeleton />
      </CardPage>
    );
  }
  return (
    <CardPage
      title={`Connect your ${consent.provider} account`}
      description={`The tools of ${consent.server} will act with it when an agent calls them as ${consent.user}.`}
    >
      {consent.scopes.length > 0 && (
        <div>
          <h2 className="mb-1.5 font-medium">Access asked for</h2>
          <Scopes scopes={consent.scopes} />
        </div>
      )}
      <p className="wrap-anywhere text-muted">
        Your token goes only to {consent.server_host}, never to the agent. You can revoke it under Connections.
      </p>
      <a href={consent.url} className={buttonClass({ variant: "primary" })}>
        <span className="truncate">Continue to {new URL(consent.url).host}</span>
      </a>
    </CardPage>
  );
}
