import { useRouter } from "next/navigation";
import { createContext, use, useEffect, useState, type ReactNode } from "react";
import { Button } from "@/components/kit/ui/button";
import { Modal } from "@/components/kit/ui/modal";

type Leave = () => unknown;

const GuardContext = createContext({ unsaved: new Set<symbol>(), guard: (leave: Leave) => void leave() });

/** Runs an action at once, or after asking if a form has unsaved changes. */
export const useLeaveGuard = () => use(GuardContext).guard;

export function useUnsavedChanges(hasChanges: boolean): void {
  const { unsaved } = use(GuardContext);
  useEffect(() => {
    if (!hasChanges) return;
    const form = Symbol();
    unsaved.add(form);
    return () => void unsaved.delete(form);
  }, [hasChanges, unsaved]);
}

/** Asks before links, reloads and the Back button drop unsaved changes. */
export function LeaveGuard({ children }: { children: ReactNode }) {
  const router = useRouter();
  const [pending, setPending] = useState<{ leave: Leave } | null>(null);
  const [context] = useState(() => {
    const unsaved = new Set<symbol>();
    return { unsaved, guard: (leave: Leave) => void (unsaved.size > 0 ? setPending({ leave }) : leave()) };
  });

  useEffect(() => {
    const { unsaved, guard } = context;
    const listening = new AbortController();
    const { signal } = listening;

    function onClick(event: MouseEvent) {
      const link = event.target instanceof Element ? event.target.closest("a") : null;
      if (unsaved.size === 0 || !link || link.target || link.hash || link.hasAttribute("download")) return;
      if (event.metaKey || event.ctrlKey || event.shiftKey || link.origin !== location.origin) return;
      event.preventDefault();
      guard(() => router.push(link.href));
    }
    function onNavigate(event: NavigateEvent) {
      if (unsaved.size === 0 || event.navigationType !== "traverse" || !event.cancelable || event.info) return;
      event.preventDefault();
      const { key } = event.destination;
      guard(() => navigation.traverseTo(key, { info: "confirmed" }));
    }

    document.addEventListener("click", onClick, { capture: true, signal });
    addEventListener("beforeunload", (event) => unsaved.size > 0 && event.preventDefault(), { signal });
    if ("navigation" in window) navigation.addEventListener("navigate", onNavigate, { signal });
    return () => listening.abort();
  }, [context, router]);

  const stay = () => setPending(null);
  function discard() {
    setPending(null);
    pending?.leave();
  }

  return (
    <GuardContext value={context}>
      {children}
      {pending && (
        <Modal title="Discard your changes?" description="They have not been saved." onClose={stay}>
          <div className="flex justify-end gap-2">
            <Button onClick={stay}>Keep editing</Button>
            <Button variant="danger" onClick={discard}>
              Discard
            </Button>
          </div>
        </Modal>
      )}
    </GuardContext>
  );
}
