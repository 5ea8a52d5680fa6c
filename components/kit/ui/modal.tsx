import clsx from "clsx";
import { X } from "lucide-react";
import { Dialog } from "radix-ui";
import { useRef, useState, type ReactNode } from "react";
import { IconButton } from "./button";

/** Radix gives the focus back only to its own trigger; ours open from rows, links and the URL. */
export function useReturnFocus() {
  const [opener] = useState(() => (typeof document === "undefined" ? null : document.activeElement));
  return (event: Event) => {
    event.preventDefault();
    if (opener instanceof HTMLElement) opener.focus();
  };
}

/** For a dialog's Escape key and clicks outside it. While it shows such a secret, only its buttons close it. */
export function keepShownSecret(dialog: HTMLElement | null, event: Event): void {
  if (dialog?.querySelector("[data-shown-once]")) event.preventDefault();
}

interface Props {
  title: string;
  description?: ReactNode;
  wide?: boolean;
  onClose: () => void;
  children: ReactNode;
}

/** A centred dialog, open for as long as it is rendered. */
export function Modal({ title, description, wide, onClose, children }: Props) {
  const returnFocus = useReturnFocus();
  const content = useRef<HTMLDivElement>(null);
  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 z-40 grid items-start justify-items-center overflow-y-auto bg-scrim p-4 sm:pt-[14vh]">
          <Dialog.Content
            {...(!description && { "aria-describedby": undefined })}
            ref={content}
            onEscapeKeyDown={(event) => keepShownSecret(content.current, event)}
            onCloseAutoFocus={returnFocus}
            onInteractOutside={(event) => event.preventDefault()}
            className={clsx(
              "relative flex w-full min-w-0 flex-col gap-4 rounded-xl border bg-surface p-5 shadow-2xl outline-none",
              wide ? "max-w-2xl" : "max-w-md",
            )}
          >
            <div className="pr-6 wrap-anywhere">
              <Dialog.Title className="text-[15px] font-semibold">{title}</Dialog.Title>
              {description && <Dialog.Description className="mt-1 text-muted">{description}</Dialog.Description>}
            </div>
            {children}
            <IconButton icon={X} label="Close" onClick={onClose} className="absolute top-4 right-4" />
          </Dialog.Content>
        </Dialog.Overlay>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
