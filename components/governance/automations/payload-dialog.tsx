import type { ReactNode } from "react";
import type { z } from "zod";
import { useRefresh } from "@/components/kit/data/queries";
import { JsonField } from "@/components/kit/form/code-field";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { Button } from "@/components/kit/ui/button";
import { Modal } from "@/components/kit/ui/modal";
import { Notice } from "@/components/kit/ui/notice";

interface Props<Body> {
  title: string;
  schema: z.ZodType<Body>;
  initial: object;
  /** Whether sending it has the steps act. */
  isReal: boolean;
  submitLabel: string;
  send: (body: Body) => Promise<unknown>;
  onClose: () => void;
  children?: ReactNode;
}

/** Asks for the `payload` of a run or a test event. */
export function PayloadDialog<Body>({
  title,
  schema,
  initial,
  isReal,
  submitLabel,
  send,
  onClose,
  children,
}: Props<Body>) {
  const refresh = useRefresh();
  return (
    <Modal title={title} wide onClose={onClose}>
      <Form
        schema={schema}
        defaultValues={initial}
        askBeforeLeaving={false}
        onSubmit={(body) => send(body).then(onClose).then(refresh)}
      >
        <FormErrors />
        <JsonField name="payload" label="Payload" minLines={6} help="What the steps see as ctx.trigger." />
        {children}
        {isReal && <Notice tone="warning">The steps run for real.</Notice>}
        <div className="flex justify-end gap-2">
          <Button onClick={onClose}>Cancel</Button>
          <SubmitButton>{submitLabel}</SubmitButton>
        </div>
      </Form>
    </Modal>
  );
}
