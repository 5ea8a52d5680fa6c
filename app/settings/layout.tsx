import type { ReactNode } from "react";
import { pageViewer } from "@/app/viewer";
import { PendingCount } from "@/components/governance/approvals/pending-count";
import { TestWatcher } from "@/components/governance/hooks/proof/failing-tests";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { Shell } from "@/components/kit/shell/shell";
import { can } from "@/lib/contracts/identity/permissions";

export default async function SettingsLayout({ children }: { children: ReactNode }) {
  const me = await pageViewer("own");
  return (
    <Shell me={me} badges={{ [`${GOVERNANCE}/approvals`]: <PendingCount /> }}>
      {children}
      {can(me.role, "read") && <TestWatcher />}
    </Shell>
  );
}
