import { ShieldCheck } from "lucide-react";
import { toast } from "sonner";
import { useEnforceQuestion } from "@/components/governance/hooks/enforce-question";
import { useAction } from "@/components/kit/data/queries";
import { HOOKS, type HookView } from "@/components/governance/hooks/hook-values";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { api, itemPath } from "@/components/kit/data/api-client";

export function EnforceButton({ hook }: { hook: HookView }) {
  const { name, revision } = hook;
  const mayEnforce = useEnforceQuestion();
  const enforce = useAction(async () => {
    if (!(await mayEnforce({ ...hook, mode: "enforce" }, hook))) return;
    // With the revision, so that what is enforced is the hook that was on screen.
    await api.patch(itemPath(HOOKS.path, name), { mode: "enforce" }, { revision });
    toast.success(`${name} is now enforced`);
  });
  if (!useCan("write")) return null;
  return (
    <Button
      size="sm"
      icon={ShieldCheck}
      aria-label={`Enforce ${name}`}
      busy={enforce.isPending}
      onClick={() => enforce.mutate()}
    >
      Enforce
    </Button>
  );
}
