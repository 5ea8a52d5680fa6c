import { Sparkles } from "lucide-react";
import Link from "next/link";
import { useAction } from "@/components/kit/data/queries";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { useCan } from "@/components/kit/shell/viewer";
import { Button, buttonClass } from "@/components/kit/ui/button";
import { Notice } from "@/components/kit/ui/notice";
import { api, withQuery } from "@/components/kit/data/api-client";
import { DEMO } from "@/lib/contracts/audit/overview";

export function AddDemoButton() {
  const add = useAction(() => api.post("/demo"));
  return (
    <Button icon={Sparkles} busy={add.isPending} onClick={() => add.mutate()}>
      Add the demo
    </Button>
  );
}

export function DemoNotice() {
  const remove = useAction(() => api.delete("/demo"));
  const canWrite = useCan("write");
  const actions = (
    <>
      <Link href={withQuery(`${GOVERNANCE}/audit`, { user: DEMO.user })} className={buttonClass({ size: "sm" })}>
        See the demo calls
      </Link>
      {canWrite && (
        <Button size="sm" busy={remove.isPending} onClick={() => remove.mutate()}>
          Remove the demo
        </Button>
      )}
    </>
  );
  return (
    <Notice tone="accent" title="The demo is installed" action={actions}>
      Its sample tools and hooks hold made-up data, and its calls count in the figures below.
    </Notice>
  );
}
