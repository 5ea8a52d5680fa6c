"use client";

import { Download } from "lucide-react";
import { useAction } from "@/components/kit/data/queries";
import { PageHeader } from "@/components/kit/page/page-header";
import { Section } from "@/components/kit/page/section";
import { useCan } from "@/components/kit/shell/viewer";
import { download } from "@/components/kit/ui/download";
import { MenuButton } from "@/components/kit/ui/menu";
import { Snippet } from "@/components/kit/ui/snippet";
import { api } from "@/components/kit/data/api-client";
import { ApplyDocument } from "./apply-document";
import { ApprovalSettings } from "./approval-settings";
import { AuditSettings } from "./audit-settings";
import { ClientSettings } from "./client-settings";
import { SecretSettings } from "./secret-settings";

const COMMANDS =
  "gatehouse export > gatehouse.yaml\ngatehouse apply gatehouse.yaml --dry-run\ngatehouse apply gatehouse.yaml";

export function ConfigurationPage() {
  const canWrite = useCan("write");
  const save = useAction(async (format: string) => {
    const response = await api.open("GET", "/config", undefined, { query: { format } });
    const url = URL.createObjectURL(await response.blob());
    download(url, `gatehouse.${format}`);
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  });
  return (
    <>
      <PageHeader
        title="Configuration"
        description="All settings are one document that you can keep in version control. An export leaves out secrets."
      >
        <MenuButton
          icon={Download}
          busy={save.isPending}
          items={["yaml", "json"].map((format) => ({
            label: format.toUpperCase(),
            onSelect: () => save.mutate(format),
          }))}
        >
          Export
        </MenuButton>
      </PageHeader>
      <AuditSettings />
      <ApprovalSettings />
      <SecretSettings />
      <ClientSettings />
      {canWrite && <ApplyDocument />}
      <Section card title="From the command line">
        <Snippet label="commands" text={COMMANDS} />
      </Section>
    </>
  );
}
