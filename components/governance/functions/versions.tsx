import { Undo2 } from "lucide-react";
import { useState } from "react";
import { DataTable } from "@/components/kit/data/data-table";
import { usePages } from "@/components/kit/data/queries";
import { LoadMore, QueryView } from "@/components/kit/data/query-view";
import { Section } from "@/components/kit/page/section";
import { PanelBody } from "@/components/kit/page/side-panel";
import { useCan } from "@/components/kit/shell/viewer";
import { Badge } from "@/components/kit/ui/badge";
import { CodeEditor } from "@/components/kit/ui/code-editor";
import { ConfirmButton } from "@/components/kit/ui/confirm-button";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { CustomFunction, FunctionVersion } from "@/lib/contracts/hooks/functions";

export function Versions({ custom }: { custom: CustomFunction }) {
  const path = itemPath("/functions", custom.name);
  const versions = usePages<FunctionVersion>(`${path}/versions`, { query: { limit: 10 } });
  const [chosen, choose] = useState<number>();
  const canWrite = useCan("write");
  const shown = versions.data?.find(({ version }) => version === (chosen ?? custom.version));

  const rollBack = canWrite && shown && shown.source !== custom.source && (
    <ConfirmButton
      icon={Undo2}
      title={`Roll back to version ${shown.version}?`}
      description="Its source becomes the newest version, and hooks run it at once. Hosts and secrets stay as they are."
      confirmLabel="Roll back"
      success={`Rolled back to the source of version ${shown.version}`}
      action={() => api.post(`${path}/rollback`, { version: shown.version }).then(() => choose(undefined))}
    >
      Roll back to this
    </ConfirmButton>
  );
  return (
    <PanelBody>
      <QueryView query={versions}>
        {(rows) => (
          <DataTable
            label="Versions"
            rows={rows}
            rowKey={({ version }) => String(version)}
            openKey={String(shown?.version)}
            onOpen={({ version }) => choose(version)}
            columns={[
              {
                header: "Version",
                cell: ({ version }) => (
                  <>
                    Version {version} {version === custom.version && <Badge>In use</Badge>}
                  </>
                ),
              },
              { header: "Saved by", cell: ({ actor }) => actor, className: "text-muted", wideOnly: true },
              { header: "Saved", cell: ({ time }) => <RelativeTime time={time} />, className: "w-36" },
            ]}
          />
        )}
      </QueryView>
      <LoadMore query={versions} />
      {shown && (
        <Section title={`Source of version ${shown.version}`} actions={rollBack}>
          <CodeEditor readOnly language="javascript" label="Source" value={shown.source} />
        </Section>
      )}
    </PanelBody>
  );
}
