import { createContext, use, useState, type ReactNode } from "react";
import { api } from "@/components/kit/data/api-client";
import { Button } from "@/components/kit/ui/button";
import { Modal } from "@/components/kit/ui/modal";
import { Notice } from "@/components/kit/ui/notice";
import type { FilterCheck, Hook } from "@/lib/contracts/hooks";
import { everyToolNotice } from "@/lib/contracts/hooks/every-tool";
import type { HookHealth } from "@/lib/contracts/proof/hook-health";
import { shadowSummary, STILL_RUNS, withholds } from "./proof/health";

/** Is given the hook as it would be saved, and as it is stored. Resolves to whether to go on. */
type Ask = (hook: Hook, stored?: Hook) => Promise<boolean>;

const AskContext = createContext<Ask | null>(null);

/** Everything that can put a hook in force asks this first. */
export function useEnforceQuestion(): Ask {
  const ask = use(AskContext);
  if (!ask) throw new Error("It works only inside <EnforceQuestion>");
  return ask;
}

async function reachOf(hook: Hook): Promise<string | false> {
  const { filter = "", event } = hook;
  const notice = everyToolNotice(hook, await api.post<FilterCheck>("/hooks/check-filter", { filter, event }));
  return notice !== undefined && `${notice}. A filter can narrow it.`;
}

async function shadowRecordOf(hook: Hook): Promise<string | false> {
  const health = await api.get<HookHealth>("/hook-health");
  const counts = health.hooks.find(({ name }) => name === hook.name)?.shadow;
  if (!counts?.refusals) return false;
  return `${shadowSummary(hook, counts)} in the last 24 hours.${withholds(hook) ? ` ${STILL_RUNS}.` : ""}`;
}

export function EnforceQuestion({ children }: { children: ReactNode }) {
  const [question, setQuestion] = useState<{ name: string; notices: string[]; resolve: (isYes: boolean) => void }>();
  const [ask] = useState((): Ask => async (hook, stored) => {
    if (!hook.enabled || hook.mode !== "enforce") return true;
    const found = await Promise.all([reachOf(hook), stored?.mode === "shadow" && shadowRecordOf(hook)]);
    const notices = found.filter((notice) => notice !== false);
    return notices.length === 0 || new Promise((resolve) => setQuestion({ name: hook.name, notices, resolve }));
  });

  function answer(isYes: boolean) {
    question?.resolve(isYes);
    setQuestion(undefined);
  }

  return (
    <AskContext value={ask}>
      {children}
      {question && (
        <Modal title={`Enforce ${question.name}?`} description="It takes effect at once." onClose={() => answer(false)}>
          {question.notices.map((notice) => (
            <Notice key={notice} tone="warning">
              {notice}
            </Notice>
          ))}
          <div className="flex justify-end gap-2">
            <Button onClick={() => answer(false)}>Cancel</Button>
            <Button variant="primary" onClick={() => answer(true)}>
              Enforce
            </Button>
          </div>
        </Modal>
      )}
    </AskContext>
  );
}
