import { Play } from "lucide-react";
import { useState } from "react";
import { setUrlParams } from "@/components/kit/data/url-state";
import { SwitchField } from "@/components/kit/form/choice-fields";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { api } from "@/components/kit/data/api-client";
import type { AutomationView } from "@/lib/contracts/automations";
import { newRunSchema, type Run } from "@/lib/contracts/automations/runs";
import { useLastPayload } from "./last-payload";
import { automationPath } from "./links";
import { PayloadDialog } from "./payload-dialog";

export function RunButton({ automation: { name, trigger, published, draft } }: { automation: AutomationView }) {
  const [asking, setAsking] = useState(false);
  const payload = useLastPayload(name, trigger.type, { whole: true }) ?? {};
  if (!useCan("write")) return null;
  const start = async (body: object) =>
    setUrlParams({ run: (await api.post<Run>(automationPath(name, "/runs"), body)).id });
  return (
    <>
      <Button icon={Play} onClick={() => setAsking(true)}>
        {published ? "Run now" : "Try the draft"}
      </Button>
      {asking && (
        <PayloadDialog
          title={`Run ${name}`}
          schema={newRunSchema}
          initial={{ payload, draft: !published }}
          isReal
          submitLabel="Start run"
          send={start}
          onClose={() => setAsking(false)}
        >
          {published && draft && (
            <SwitchField name="draft" label="Use the draft" help="In place of the published steps." />
          )}
        </PayloadDialog>
      )}
    </>
  );
}
