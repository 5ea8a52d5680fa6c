"use client";

import { useMutation } from "@tanstack/react-query";
import { signOut } from "next-auth/react";
import { useApi } from "@/components/kit/data/queries";
import { Skeleton } from "@/components/kit/data/query-view";
import { CardPage } from "@/components/kit/page/card-page";
import { Button } from "@/components/kit/ui/button";
import { Facts } from "@/components/kit/ui/facts";
import { Notice } from "@/components/kit/ui/notice";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { ClientConsent, ConsentAnswer, ConsentResult } from "@/lib/contracts/doors/sign-in";

const TITLE = "Allow this client to use your tools?";

/** Where an MCP client sends a person to sign it in. */
export function ClientConsentPage({ id }: { id: string }) {
  const path = itemPath("/client-consents", id);
  const { data: consent, error } = useApi<ClientConsent>(path, { refetchOnWindowFocus: false });
  const answer = useMutation({
    mutationFn: (decision: ConsentAnswer["decision"]) => api.post<ConsentResult>(path, { decision }),
    onSuccess: ({ url }) => location.assign(url),
  });

  // A redirect to an app's own scheme leaves this page open.
  if (answer.isSuccess) return <CardPage title="Back to your client" description="You can close this page." />;
  if (error) {
    return (
      <CardPage
        title="This sign-in does not work"
        description={`${error.message}. Start again from your MCP client.`}
      />
    );
  }
  if (!consent) {
    return (
      <CardPage title={TITLE}>
        <Skeleton />
      </CardPage>
    );
  }
  return (
    <CardPage title={TITLE} description="It will call tools as you, until you revoke it under Connections.">
      <Facts
        items={{
          "Calls itself": <bdi className="block overflow-hidden font-medium">{consent.name ?? "No name given"}</bdi>,
          ...(consent.publisher && { "Described by": consent.publisher }),
          "Returns to": <span className="font-mono">{consent.destination}</span>,
          "Acts as": consent.user,
          Project: consent.project,
        }}
      />
      <Notice tone="warning">
        A client can give any name. Allow it only if you just started this from{" "}
        {consent.is_local ? "a program on this device" : consent.destination}.
      </Notice>
      {answer.error && <Notice tone="danger">{answer.error.message}</Notice>}
      <div className="grid grid-cols-2 gap-2">
        <Button disabled={answer.isPending} onClick={() => answer.mutate("deny")}>
          Deny
        </Button>
        <Button variant="primary" disabled={answer.isPending} onClick={() => answer.mutate("allow")}>
          Allow
        </Button>
      </div>
      <Button variant="ghost" size="sm" onClick={() => signOut({ callbackUrl: location.href })}>
        Sign in as someone else
      </Button>
    </CardPage>
  );
}
