"use client";

import { Blocks, TriangleAlert } from "lucide-react";
import { useList } from "@/components/kit/data/queries";
import { useOpenRow } from "@/components/kit/data/url-state";
import { UsedBy, useUses } from "@/components/governance/functions/used-by";
import { PageHeader } from "@/components/kit/page/page-header";
import { PanelBody } from "@/components/kit/page/side-panel";
import { NewResourceButton, ResourcePanel } from "@/components/kit/resource/resource-panel";
import { ResourceTable } from "@/components/kit/resource/resource-table";
import { useCan } from "@/components/kit/shell/viewer";
import { Badge } from "@/components/kit/ui/badge";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { Facts } from "@/components/kit/ui/facts";
import { formatDuration, plural } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import type { ExtensionView } from "@/lib/contracts/hooks/extensions";
import { ExtensionFields } from "./extension-fields";
import { BLANK_EXTENSION, EXTENSIONS, hostsOf, toExtension, toExtensionValues } from "./extension-values";
import { TestRequest } from "./test-request";

function Health({ status, endpoints }: ExtensionView) {
  const unknown = endpoints.health ? "Checking" : "No check";
  return <StatusBadge status={status} label={status === "unknown" ? unknown : undefined} />;
}

function Errors({ recent: { errors, requests } }: ExtensionView) {
  if (errors === 0) return requests > 0 && <span className="text-muted">None</span>;
  return (
    <Badge tone="warning" icon={TriangleAlert}>
      {errors} of {requests}
    </Badge>
  );
}

function Overview({ extension }: { extension: ExtensionView }) {
  const { error, checked_at, recent } = extension;
  const { requests, errors, median_ms, p95_ms, last_error } = recent;
  const canWrite = useCan("write");
  return (
    <PanelBody>
      {error && (
        <Notice tone="warning" title="The last health check failed">
          {error}
        </Notice>
      )}
      <Facts
        items={{
          Description: extension.description,
          Address: <code className="text-xs">{hostsOf(extension)}</code>,
          Scope: extension.project ? `The project ${extension.project}` : "The whole organization",
          "Health check": checked_at ? <RelativeTime time={checked_at} /> : "None yet",
          Errors: requests > 0 ? `${errors} in the last ${plural(requests, "request")}` : "No hook has asked it yet",
          Latency:
            median_ms !== null && `${formatDuration(median_ms)} median, ${formatDuration(p95_ms ?? 0)} 95th percentile`,
          "Last error": last_error && (
            <>
              {last_error.message} (<RelativeTime time={last_error.time} />)
            </>
          ),
        }}
      />
      {canWrite && <TestRequest key={extension.revision} extension={extension} />}
    </PanelBody>
  );
}

export function ExtensionsPage() {
  const extensions = useList<ExtensionView>(EXTENSIONS.path, { refetchInterval: 5000 });
  const { summaryOf } = useUses("extension");
  const { open } = useOpenRow();
  return (
    <>
      <PageHeader
        title="Extensions"
        description="Hook logic on a server of your own that follows the Contextual Access contract."
      >
        <NewResourceButton noun="extension" />
      </PageHeader>
      <ResourceTable
        resource={EXTENSIONS}
        query={extensions}
        searchText={hostsOf}
        empty={
          <EmptyState
            icon={Blocks}
            title="No extensions yet"
            description="Add your own hook server to decide who sees which tools, and to check calls and results."
          >
            <NewResourceButton noun="extension" />
          </EmptyState>
        }
        columns={[
          { header: "Name", cell: ({ name }) => name },
          { header: "Address", cell: hostsOf, className: "font-mono text-xs text-muted", wideOnly: true },
          {
            header: "Scope",
            cell: ({ project }) => project ?? "Organization",
            className: "text-muted",
            wideOnly: true,
          },
          { header: "Used by", cell: ({ name }) => summaryOf(name), className: "text-muted", wideOnly: true },
          {
            header: "Latency",
            cell: ({ recent }) => recent.median_ms !== null && formatDuration(recent.median_ms),
            className: "w-20 text-right tabular-nums",
            wideOnly: true,
          },
          { header: "Errors", cell: (extension) => <Errors {...extension} />, className: "w-28" },
          { header: "Health", cell: (extension) => <Health {...extension} />, className: "w-32" },
        ]}
      />
      <ResourcePanel
        wide
        resource={EXTENSIONS}
        query={extensions}
        blank={BLANK_EXTENSION}
        toValues={toExtensionValues}
        prepare={toExtension}
        onSaved={({ name }) => open(name)}
        aside={(extension) => <Health {...extension} />}
        tabs={(extension, form) => [
          { id: "overview", label: "Overview", content: <Overview extension={extension} /> },
          form,
          { id: "uses", label: "Used by", content: <UsedBy kind="extension" name={extension.name} /> },
        ]}
      >
        {(existing) => <ExtensionFields isNew={!existing} />}
      </ResourcePanel>
    </>
  );
}
