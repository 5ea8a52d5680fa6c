import { Import } from "lucide-react";
import { useState } from "react";
import { ApplyResultView, DocumentError } from "@/components/organization/configuration/apply-result";
import { useAction } from "@/components/kit/data/queries";
import { useUnsavedChanges } from "@/components/kit/form/leave-guard";
import { PanelBody, PanelFooter, SidePanel } from "@/components/kit/page/side-panel";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { CodeEditor } from "@/components/kit/ui/code-editor";
import { plural } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import { api } from "@/components/kit/data/api-client";
import type { ApplyResult } from "@/lib/contracts/config/document";

const KINDS = {
  "hook-server": {
    title: "Import from a hook server",
    label: "The hook server's YAML",
    help: "Paste the YAML of one of Arcade's example hook servers. Its rules, PII settings, content filters, blocked users and experiments become hooks, which replace those of an earlier import of the same kind.",
    placeholder: "pre:\n  rules:\n    - input_match: to contains @blocked.com\n      action: block",
  },
  "mcp-servers": {
    title: "Import from an MCP client",
    label: "The client's JSON",
    help: "Paste the mcpServers JSON as your client keeps it, comments and all. Servers that you already have are left as they are.",
    placeholder: '{\n  "mcpServers": {\n    "docs": { "url": "https://mcp.example.org/mcp" }\n  }\n}',
  },
};
type Kind = keyof typeof KINDS;

function ImportPanel({ kind, onClose }: { kind: Kind; onClose: () => void }) {
  const { title, label, help, placeholder } = KINDS[kind];
  const [text, setText] = useState("");
  const run = useAction(
    (dry_run: boolean) =>
      api.post<ApplyResult>(`/imports/${kind}`, text, { contentType: "text/plain", query: { dry_run } }),
    { inlineError: true },
  );
  const pending = run.data?.dry_run ? run.data.changes.length : 0;
  const isDone = run.data?.dry_run === false;
  const isAllLeftOut = run.data?.changes.length === 0 && kind === "mcp-servers";
  useUnsavedChanges(text.trim() !== "" && !isDone);

  function edit(next: string) {
    setText(next);
    // A preview stands only for the text that it was made from.
    run.reset();
  }

  return (
    <SidePanel title={title} onClose={onClose}>
      <PanelBody>
        <p className="text-muted">{help}</p>
        <CodeEditor label={label} language="text" minLines={8} placeholder={placeholder} value={text} onChange={edit} />
        <div className="flex flex-col gap-2">
          {run.error && <DocumentError error={run.error} />}
          {run.data && !isAllLeftOut && <ApplyResultView result={run.data} />}
          {isAllLeftOut &&
            run.data?.warnings.map((warning) => (
              <Notice key={warning} tone="warning">
                {warning}
              </Notice>
            ))}
        </div>
      </PanelBody>
      <PanelFooter>
        <Button
          variant={pending || isDone ? "primary" : "secondary"}
          disabled={!text.trim()}
          busy={run.isPending}
          onClick={isDone ? onClose : () => run.mutate(pending === 0)}
        >
          {isDone ? "Done" : pending ? `Apply ${plural(pending, "change")}` : "Preview"}
        </Button>
      </PanelFooter>
    </SidePanel>
  );
}

/** Opens a panel that previews an import and then applies it. */
export function ImportButton({ kind }: { kind: Kind }) {
  const [isOpen, setOpen] = useState(false);
  if (!useCan("write")) return null;
  return (
    <>
      <Button icon={Import} onClick={() => setOpen(true)}>
        Import
      </Button>
      {isOpen && <ImportPanel kind={kind} onClose={() => setOpen(false)} />}
    </>
  );
}
