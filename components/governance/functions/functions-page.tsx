"use client";

import { SquareFunction } from "lucide-react";
import { useList } from "@/components/kit/data/queries";
import { useOpenRow } from "@/components/kit/data/url-state";
import { PageHeader } from "@/components/kit/page/page-header";
import { NewResourceButton, ResourcePanel } from "@/components/kit/resource/resource-panel";
import { ResourceTable } from "@/components/kit/resource/resource-table";
import { Badge } from "@/components/kit/ui/badge";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import type { ResourceView } from "@/lib/contracts";
import { functionSchema, type CustomFunction } from "@/lib/contracts/hooks/functions";
import { FunctionFields } from "./function-fields";
import { STARTERS } from "./starters";
import { UsedBy, useUses } from "./used-by";
import { Versions } from "./versions";

const FUNCTIONS = {
  path: "/functions",
  noun: "function",
  schema: functionSchema,
  nameOf: (custom: CustomFunction) => custom.name,
};

export function FunctionsPage() {
  const functions = useList<ResourceView<CustomFunction>>(FUNCTIONS.path);
  const { summaryOf } = useUses("function");
  const { open } = useOpenRow();
  return (
    <>
      <PageHeader
        title="Functions"
        description="Hook logic that you write in TypeScript or JavaScript. It runs in a sandbox."
      >
        <NewResourceButton noun="function" />
      </PageHeader>
      <ResourceTable
        resource={FUNCTIONS}
        query={functions}
        searchText={(custom) => custom.description ?? ""}
        empty={
          <EmptyState
            icon={SquareFunction}
            title="No functions yet"
            description="When no built-in pattern fits, write the rule as a few lines of code and try it on the spot."
          >
            <NewResourceButton noun="function" />
          </EmptyState>
        }
        columns={[
          { header: "Name", cell: (custom) => custom.name },
          { header: "Description", cell: (custom) => custom.description, className: "text-muted", wideOnly: true },
          { header: "Used by", cell: (custom) => summaryOf(custom.name), className: "text-muted" },
          { header: "Version", cell: (custom) => custom.version, className: "w-20 text-right tabular-nums" },
          {
            header: "Changed",
            cell: (custom) => <RelativeTime time={custom.updated_at} />,
            className: "w-36",
            wideOnly: true,
          },
        ]}
      />
      <ResourcePanel
        wide
        resource={FUNCTIONS}
        query={functions}
        blank={{ source: STARTERS[0].source }}
        onSaved={(custom, created) => created && open(custom.name, "uses")}
        aside={(custom) => <Badge>Version {custom.version}</Badge>}
        tabs={(custom, form) => [
          { ...form, label: "Code" },
          { id: "versions", label: "Versions", content: <Versions custom={custom} /> },
          { id: "uses", label: "Used by", content: <UsedBy kind="function" name={custom.name} /> },
        ]}
      >
        {(existing) => <FunctionFields existing={existing} />}
      </ResourcePanel>
    </>
  );
}
