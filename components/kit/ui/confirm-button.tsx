import { useState, type ReactNode } from "react";
import { useAction } from "@/components/kit/data/queries";
import { Button, type ButtonProps } from "./button";
import { Modal } from "./modal";
import { Notice } from "./notice";

interface Props extends ButtonProps {
  title: string;
  /** What will happen, and whether it can be undone. */
  description: ReactNode;
  confirmLabel: string;
  /** A failure, such as the names of what still uses the thing, is shown in the dialog. */
  action: () => Promise<unknown>;
  success?: string;
}

/** A button that asks before it deletes or revokes. */
export function ConfirmButton({ title, description, confirmLabel, action, success, ...button }: Props) {
  const [asking, setAsking] = useState(false);
  const confirm = useAction(action, { success, inlineError: true });
  const close = () => {
    setAsking(false);
    confirm.reset();
  };
  return (
    <>
      <Button {...button} onClick={() => setAsking(true)} />
      {asking && (
        <Modal title={title} description={description} onClose={close}>
          {confirm.error && <Notice tone="danger">{confirm.error.message}</Notice>}
          <div className="flex justify-end gap-2">
            <Button onClick={close}>Cancel</Button>
            <Button
              variant="danger"
              busy={confirm.isPending}
              onClick={() => confirm.mutate(undefined, { onSuccess: close })}
            >
              {confirmLabel}
            </Button>
          </div>
        </Modal>
      )}
    </>
  );
}
