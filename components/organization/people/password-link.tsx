import { Link2 } from "lucide-react";
import { useAction } from "@/components/kit/data/queries";
import { Section } from "@/components/kit/page/section";
import { PanelBody } from "@/components/kit/page/side-panel";
import { Button } from "@/components/kit/ui/button";
import { formatTime } from "@/components/kit/ui/format";
import { ShownOnceSecret } from "@/components/kit/form/shown-once-secret";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { PasswordLink } from "@/lib/contracts/identity";
import type { UserView } from "@/lib/contracts/identity/people";

export function PasswordLinkTab({ user }: { user: UserView }) {
  const link = useAction(() => api.post<PasswordLink>(`${itemPath("/users", user.id)}/password-link`));
  const kind = user.has_password ? "reset link" : "invitation link";
  return (
    <PanelBody>
      <Section
        title={user.has_password ? "Reset their password" : "Invite them to the dashboard"}
        description="Whoever opens the link chooses this user's password. Gatehouse sends no email: pass it on yourself."
      >
        {link.data ? (
          <>
            <ShownOnceSecret label={kind} secret={link.data.url} />
            <p className="text-xs text-muted">It works once, until {formatTime(link.data.expires_at)}.</p>
          </>
        ) : (
          <Button
            variant="primary"
            icon={Link2}
            busy={link.isPending}
            onClick={() => link.mutate()}
            className="self-start"
          >
            Create {kind}
          </Button>
        )}
      </Section>
    </PanelBody>
  );
}
