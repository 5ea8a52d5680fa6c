import { EyeOff, TriangleAlert, type LucideIcon } from "lucide-react";
import { useState, type ReactNode } from "react";
import { useList } from "@/components/kit/data/queries";
import { useOpenRow } from "@/components/kit/data/url-state";
import { HOOKS, type HookView } from "@/components/governance/hooks/hook-values";
import { Section } from "@/components/kit/page/section";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { plural } from "@/components/kit/ui/format";
import type { HookHealth, HookWarning } from "@/lib/contracts/proof/hook-health";
import { EnforceButton } from "./enforce-button";
import { FailingTests } from "./failing-tests";
import { shadowSummary, useHealth } from "./health";

const FIRST_WARNINGS = 4;

interface RowProps {
  icon: LucideIcon;
  colour: string;
  hook: string | null;
  text: string;
  children: ReactNode;
}

function Row({ icon: Icon, colour, hook, text, children }: RowProps) {
  return (
    <li className="flex flex-wrap items-center justify-end gap-x-3 gap-y-1.5 px-3 py-2">
      <p className="flex min-w-0 flex-1 basis-64 gap-2">
        <Icon className={`mt-0.5 ${colour}`} />
        <span className="min-w-0 wrap-anywhere">
          {hook && <span className="mr-2 font-medium">{hook} </span>}
          <span className={hook ? "text-muted" : undefined}>{text}</span>
        </span>
      </p>
      <div className="flex gap-2">{children}</div>
    </li>
  );
}

function Warnings({ warnings }: { warnings: HookWarning[] }) {
  const { open, create } = useOpenRow();
  const canWrite = useCan("write");
  const [showsAll, setShowsAll] = useState(false);
  const shown = showsAll ? warnings : warnings.slice(0, FIRST_WARNINGS);
  const more = shown.length < warnings.length && (
    <Button size="sm" variant="ghost" onClick={() => setShowsAll(true)}>
      Show all {plural(warnings.length, "warning")}
    </Button>
  );
  return (
    <Section title="Needs attention" actions={more}>
      <ul className="divide-y rounded-lg border">
        {shown.map(({ hook, kind, message }) => (
          <Row key={`${hook} ${message}`} icon={TriangleAlert} colour="text-warning" hook={hook} text={message}>
            {hook ? (
              <Button size="sm" onClick={() => open(hook, /^(?:failing|unlocated)/.test(kind) ? "health" : undefined)}>
                Open
              </Button>
            ) : (
              canWrite && (
                <Button size="sm" onClick={() => create("write_authorization")}>
                  Add a guard
                </Button>
              )
            )}
          </Row>
        ))}
      </ul>
    </Section>
  );
}

function ShadowHooks({ hooks, health }: { hooks: HookView[]; health: HookHealth }) {
  const { open } = useOpenRow();
  return (
    <Section
      title="In shadow mode"
      description="What they would have done in the last 24 hours. They change and block nothing."
    >
      <ul className="divide-y rounded-lg border">
        {hooks.map((hook) => {
          const counts = health.hooks.find(({ name }) => name === hook.name)?.shadow;
          return (
            <Row
              key={hook.name}
              icon={EyeOff}
              colour="text-accent"
              hook={hook.name}
              text={counts ? shadowSummary(hook, counts) : ""}
            >
              <Button size="sm" variant="ghost" onClick={() => open(hook.name, "health")}>
                See the calls
              </Button>
              <EnforceButton hook={hook} />
            </Row>
          );
        })}
      </ul>
    </Section>
  );
}

/** Above the hooks: failing tests, warnings, and what shadow hooks would have done. */
export function ProofNotices() {
  const health = useHealth().data;
  const shadowed =
    useList<HookView>(HOOKS.path).data?.filter(({ mode, enabled }) => mode === "shadow" && enabled) ?? [];
  return (
    <>
      <FailingTests />
      {health && health.warnings.length > 0 && <Warnings warnings={health.warnings} />}
      {health && shadowed.length > 0 && <ShadowHooks hooks={shadowed} health={health} />}
    </>
  );
}
