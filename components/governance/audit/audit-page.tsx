"use client";

import { Download } from "lucide-react";
import { useUrlParam } from "@/components/kit/data/url-state";
import { PageHeader } from "@/components/kit/page/page-header";
import { UrlTabs } from "@/components/kit/page/url-tabs";
import { VerifyButton } from "@/components/governance/audit/seals/verify-button";
import { download } from "@/components/kit/ui/download";
import { MenuButton } from "@/components/kit/ui/menu";
import { apiUrl } from "@/components/kit/data/api-client";
import { useCallFilter } from "./call-filters";
import { Calls } from "./calls";
import { Changes } from "./changes";
import { Events } from "./events";

const FORMATS = { csv: "CSV, for spreadsheets", jsonl: "JSON Lines" };

export function AuditPage() {
  const [tab] = useUrlParam("tab");
  const filter = useCallFilter();
  const exports = Object.entries(FORMATS).map(([format, label]) => ({
    label,
    onSelect: () => download(apiUrl("/audit/export", { ...filter, format })),
  }));
  return (
    <>
      <PageHeader
        title="Audit"
        description="Every tool call with what each hook did, every change to the configuration, and security events."
      >
        <VerifyButton />
        {tab !== "changes" && tab !== "events" && (
          <MenuButton icon={Download} items={exports}>
            Export
          </MenuButton>
        )}
      </PageHeader>
      <UrlTabs
        tabs={[
          { id: "calls", label: "Tool calls", content: <Calls /> },
          { id: "changes", label: "Configuration changes", content: <Changes /> },
          { id: "events", label: "Security events", content: <Events /> },
        ]}
      />
    </>
  );
}
