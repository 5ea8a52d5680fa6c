import clsx from "clsx";
import { X } from "lucide-react";
import { Dialog } from "radix-ui";
import { useRef, type ReactNode } from "react";
import { useLeaveGuard } from "@/components/kit/form/leave-guard";
import { IconButton } from "@/components/kit/ui/button";
import { keepShownSecret, useReturnFocus } from "@/components/kit/ui/modal";

interface Props {
  title: string;
  /** Beside the title: badges or buttons. */
  aside?: ReactNode;
  wide?: boolean;
  onClose: () => void;
  children: ReactNode;
}

/** Open for as long as it is rendered; see `useOpenRow`. It asks before it closes on an edited form. */
export function SidePanel({ title, aside, wide, onClose, children }: Props) {
  const guard = useLeaveGuard();
  const returnFocus = useReturnFocus();
  const content = useRef<HTMLDivElement>(null);

  function focusFirstField(event: Event) {
    event.preventDefault();
    const field = content.current?.querySelector<HTMLInputElement>("form input:enabled");
    (field?.value === "" ? field : content.current)?.focus();
  }

  function onEscape(event: Event) {
    if (document.querySelector(".cm-tooltip-autocomplete")) event.preventDefault();
    keepShownSecret(content.current, event);
  }

  return (
    <Dialog.Root open onOpenChange={() => guard(onClose)}>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 z-30 bg-scrim" />
        <Dialog.Content
          ref={content}
          aria-describedby={undefined}
          onOpenAutoFocus={focusFirstField}
          onCloseAutoFocus={returnFocus}
          onEscapeKeyDown={onEscape}
          onInteractOutside={(event) => keepShownSecret(content.current, event)}
          className={clsx(
            "fixed inset-y-0 right-0 z-30 flex w-full flex-col bg-surface shadow-2xl outline-none motion-safe:animate-slide-in sm:border-l",
            wide ? "max-w-4xl" : "max-w-2xl",
          )}
        >
          <div className="flex min-h-13 shrink-0 items-center gap-2 border-b py-2 pr-3 pl-5">
            <div className="flex min-w-0 flex-1 flex-wrap items-center gap-x-2 gap-y-1">
              <Dialog.Title className="truncate text-[15px] font-semibold">{title}</Dialog.Title>
              {aside}
            </div>
            <IconButton icon={X} label="Close" onClick={() => guard(onClose, "changes")} />
          </div>
          {children}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}

export function PanelBody({ children }: { children: ReactNode }) {
  return (
    <div tabIndex={0} className="relative min-h-0 flex-1 overflow-y-auto p-5 -outline-offset-2">
      <div className="flex flex-col gap-5">{children}</div>
    </div>
  );
}

export function PanelFooter({ children }: { children: ReactNode }) {
  return <div className="flex shrink-0 flex-wrap items-center justify-end gap-2 border-t px-5 py-3">{children}</div>;
}
