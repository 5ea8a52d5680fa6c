import { Sparkles } from "lucide-react";
import Link from "next/link";
import { useAction } from "@/components/data/queries";
import { GOVERNANCE } from "@/components/shell/navigation";
import { useCan } from "@/components/shell/viewer";
import { Button, buttonClass } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { api, withQuery } from "@/lib/api-client";
import { DEMO } from "@/lib/contracts/overview";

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
