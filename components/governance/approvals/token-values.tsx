import { Eye } from "lucide-react";
import { useAction } from "@/components/kit/data/queries";
import { Section } from "@/components/kit/page/section";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { revealHidden } from "@/components/kit/ui/format";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { ApprovalDetail, RevealedTokens } from "@/lib/contracts/hooks/approvals";

/** Lets a reviewer see what the tokens in a pending request stand for. */
export function TokenValues({ approval: { id, status, holds_tokens } }: { approval: ApprovalDetail }) {
  const canDecide = useCan("decide");
  const reveal = useAction(() => api.post<RevealedTokens>(`${itemPath("/approvals", id)}/reveal`));
  if (!canDecide || status !== "pending" || !holds_tokens) return null;
  return (
    <Section
      title="Tokens"
      description="The input holds tokens, and the tool may get their real values. Showing them is recorded as a security event."
      actions={
        !reveal.data && (
          <Button size="sm" icon={Eye} busy={reveal.isPending} onClick={() => reveal.mutate()}>
            Show the values
          </Button>
        )
      }
    >
      {reveal.data && (
        <dl className="flex flex-col gap-2">
          {reveal.data.items.map(({ token, value }) => (
            <div key={token} className="flex flex-wrap items-baseline gap-x-4">
              <dt className="font-mono text-xs text-muted wrap-anywhere">{token}</dt>
              <dd className="min-w-0 whitespace-pre-wrap wrap-anywhere">
                {value === null ? (
                  <span className="text-muted">Expired or unknown: it stays a token</span>
                ) : (
                  revealHidden(value)
                )}
              </dd>
            </div>
          ))}
        </dl>
      )}
    </Section>
  );
}
