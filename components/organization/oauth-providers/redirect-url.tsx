import { useMe } from "@/components/kit/shell/viewer";
import { Snippet } from "@/components/kit/ui/snippet";
import { OAUTH_CALLBACK_PATH } from "@/lib/contracts/gateway/oauth-providers";

export function RedirectUrl({ where = "the client's settings at the provider" }: { where?: string }) {
  return (
    <div className="flex flex-col gap-1.5">
      <p className="font-medium">Redirect URL</p>
      <Snippet label="redirect URL" text={useMe().base_url + OAUTH_CALLBACK_PATH} />
      <p className="text-xs text-muted">Register it in {where}.</p>
    </div>
  );
}
