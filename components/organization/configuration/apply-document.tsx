import { Upload } from "lucide-react";
import { useRef, useState } from "react";
import { useAction } from "@/components/kit/data/queries";
import { useUnsavedChanges } from "@/components/kit/form/leave-guard";
import { Section } from "@/components/kit/page/section";
import { Button } from "@/components/kit/ui/button";
import { CodeEditor } from "@/components/kit/ui/code-editor";
import { plural } from "@/components/kit/ui/format";
import { api } from "@/components/kit/data/api-client";
import type { ApplyResult } from "@/lib/contracts/config/document";
import { formatBytes, LIMITS } from "@/lib/contracts/limits";
import { DocumentError, ApplyResultView } from "./apply-result";

const PLACEHOLDER = "version: 1\nhooks:\n  - name: Guard secrets\n    pattern: sensitive_file_guard";

const putDocument = (text: string, dry_run: boolean) =>
  api.put<ApplyResult>("/config", text, { contentType: "application/yaml", query: { dry_run } });

async function readFile(file: File): Promise<string> {
  if (file.size > LIMITS.requestBytes) throw new Error(`The file is larger than ${formatBytes(LIMITS.requestBytes)}.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  // Windows tools often save UTF-16, which `File.text()` would garble.
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

export function ApplyDocument() {
  const [text, setText] = useState("");
  const picker = useRef<HTMLInputElement>(null);
  const run = useAction((dryRun: boolean) => putDocument(text, dryRun), { inlineError: true });
  const load = useAction(async (file: File) => edit(await readFile(file)));
  const pending = run.data?.dry_run ? run.data.changes.length : 0;
  useUnsavedChanges(text.trim() !== "" && run.data?.dry_run !== false);

  function edit(next: string) {
    setText(next);
    // A preview stands only for the text that it was made from.
    run.reset();
  }

  return (
    <Section
      card
      title="Apply a document"
      description="YAML or JSON. A section that is present is made to match, so what it leaves out is deleted. An absent section is left alone."
      actions={
        <Button icon={Upload} onClick={() => picker.current?.click()}>
          Open file
        </Button>
      }
    >
      <input
        ref={picker}
        type="file"
        hidden
        accept=".yaml,.yml,.json"
        onChange={({ target }) => {
          if (target.files?.[0]) load.mutate(target.files[0]);
          target.value = "";
        }}
      />
      <CodeEditor
        label="Configuration document"
        language="text"
        minLines={8}
        placeholder={PLACEHOLDER}
        value={text}
        onChange={edit}
      />
      {run.error && <DocumentError error={run.error} />}
      {run.data && <ApplyResultView result={run.data} />}
      <Button
        variant={pending ? "primary" : "secondary"}
        className="self-start"
        disabled={!text.trim()}
        busy={run.isPending}
        onClick={() => run.mutate(pending === 0)}
      >
        {pending ? `Apply ${plural(pending, "change")}` : "Preview changes"}
      </Button>
    </Section>
  );
}
