import { ClipboardPaste } from "lucide-react";
import { useState } from "react";
import { z } from "zod";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { TextField } from "@/components/kit/form/text-field";
import { Button } from "@/components/kit/ui/button";
import { Modal } from "@/components/kit/ui/modal";
import type { DryRun } from "@/lib/contracts/doors/playground";
import { readPastedCall } from "./pasted-call";

const pasteSchema = z.object({ text: z.string() });

export function PasteButton({ onPaste }: { onPaste: (call: Partial<DryRun>) => void }) {
  const [open, setOpen] = useState(false);
  function fill({ text }: { text: string }) {
    onPaste(readPastedCall(text));
    setOpen(false);
  }
  return (
    <>
      <Button variant="ghost" icon={ClipboardPaste} onClick={() => setOpen(true)}>
        Paste a call
      </Button>
      {open && (
        <Modal
          wide
          title="Paste a call"
          description="A JSON-RPC tools/call request, its params, or an audit record."
          onClose={() => setOpen(false)}
        >
          <Form schema={pasteSchema} defaultValues={{}} askBeforeLeaving={false} onSubmit={fill}>
            <TextField
              name="text"
              label="Call"
              multiline
              mono
              placeholder='{"name": "files_read_file", "arguments": {"path": ".env"}}'
            />
            <FormErrors />
            <SubmitButton className="self-end">Fill in the form</SubmitButton>
          </Form>
        </Modal>
      )}
    </>
  );
}
