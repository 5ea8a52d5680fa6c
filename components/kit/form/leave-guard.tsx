import { useRouter } from "next/navigation";
import { createContext, use, useEffect, useState, type ReactNode } from "react";
import { Button } from "@/components/kit/ui/button";
import { Modal } from "@/components/kit/ui/modal";

type Leave = () => unknown;

const QUESTIONS = {
  changes: { title: "Discard your changes?", why: "They have not been saved.", stay: "Keep editing", go: "Discard" },
  secret: { title: "Have you copied the secret?", why: "It will not be shown again.", stay: "Stay", go: "Leave" },
};
type Loss = keyof typeof QUESTIONS;
type Guard = (leave: Leave, only?: Loss) => void;

const GuardContext = createContext<{ unsaved: Map<symbol, Loss>; guard: Guard }>({
  unsaved: new Map(),
  guard: (leave) => void leave(),
});

/** Runs an action at once, or after asking if something would be lost. `only` asks about that kind of loss alone. */
export const useLeaveGuard = () => use(GuardContext).guard;

export function useAskBeforeLosing(loss: Loss | undefined): void {
  const { unsaved } = use(GuardContext);
  useEffect(() => {
    if (!loss) return;
    const owner = Symbol();
    unsaved.set(owner, loss);
    return () => void unsaved.delete(owner);
  }, [loss, unsaved]);
}

export const useUnsavedChanges = (hasChanges: boolean) => useAskBeforeLosing(hasChanges ? "changes" : undefined);

/** Asks before links, reloads and the Back button drop unsaved changes or a secret that is shown once. */
export function LeaveGuard({ children }: { children: ReactNode }) {
  const router = useRouter();
  const [pending, setPending] = useState<{ leave: Leave; loss: Loss } | null>(null);
  const [context] = useState(() => {
    const unsaved = new Map<symbol, Loss>();
    const guard: Guard = (leave, only) => {
      const losses = [...unsaved.values()].filter((loss) => loss === (only ?? loss));
      if (losses.length === 0) leave();
      else setPending({ leave, loss: losses.includes("secret") ? "secret" : "changes" });
    };
    return { unsaved, guard };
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

  const question = pending && QUESTIONS[pending.loss];
  const stay = () => setPending(null);
  function discard() {
    setPending(null);
    pending?.leave();
  }

  return (
    <GuardContext value={context}>
      {children}
      {question && (
        <Modal title={question.title} description={question.why} onClose={stay}>
          <div className="flex justify-end gap-2">
            <Button onClick={stay}>{question.stay}</Button>
            <Button variant="danger" onClick={discard}>
              {question.go}
            </Button>
          </div>
        </Modal>
      )}
    </GuardContext>
  );
}
