import { EyeOff, TriangleAlert } from "lucide-react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useAction } from "@/components/kit/data/queries";
import { useOpenRow } from "@/components/kit/data/url-state";
import { Section } from "@/components/kit/page/section";
import { HookActivity } from "@/components/governance/hooks/proof/hook-activity";
import { useCan } from "@/components/kit/shell/viewer";
import { Badge } from "@/components/kit/ui/badge";
import { Switch } from "@/components/kit/ui/switch";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { HookEvent } from "@/lib/contracts/audit";
import { byRunningOrder, type Hook } from "@/lib/contracts/hooks";
import { PATTERNS } from "@/lib/contracts/hooks/patterns";
import { useEnforceQuestion } from "./enforce-question";
import { EVENTS } from "./events";
import { HOOKS, type HookView } from "./hook-values";

function EnabledSwitch({ hook }: { hook: HookView }) {
  const mayEnforce = useEnforceQuestion();
  const toggle = useAction((enabled: boolean) =>
    // Switching on names the revision, so that what is enforced is the hook that was asked about.
    api.patch(itemPath(HOOKS.path, hook.name), { enabled }, enabled ? { revision: hook.revision } : {}),
  );
  const request = useAction(async (enabled: boolean) => {
    if (await mayEnforce({ ...hook, enabled })) toggle.mutate(enabled);
  });
  if (!useCan("write")) return <Badge>{hook.enabled ? "On" : "Off"}</Badge>;
  return (
    <Switch
      aria-label={`Enable ${hook.name}`}
      checked={toggle.isPending ? toggle.variables : hook.enabled}
      onCheckedChange={(on) => request.mutate(on)}
    />
  );
}

function logicOf(hook: Hook): string {
  if (hook.pattern) return PATTERNS[hook.pattern].title;
  return hook.function ? `Function ${hook.function}` : `Extension ${hook.extension}`;
}

function groupOf({ project, phase }: Hook): string {
  if (project) return `Project ${project}`;
  return phase === "before" ? "Organization, before the project's hooks" : "Organization, after the project's hooks";
}

const COLUMNS: Column<HookView>[] = [
  {
    header: "Name",
    cell: (hook) => (
      <span className="flex items-center gap-2">
        <span className={hook.enabled ? "truncate" : "truncate text-muted"}>{hook.name}</span>
        {hook.mode === "shadow" && (
          <Badge tone="accent" icon={EyeOff}>
            Shadow
          </Badge>
        )}
        {hook.failure_mode === "open" && (
          <Badge tone="warning" icon={TriangleAlert}>
            Fails open
          </Badge>
        )}
      </span>
    ),
  },
  {
    header: "Runs",
    cell: (hook) => (
      <>
        {logicOf(hook)}
        {hook.filter && (
          <code title={hook.filter} className="block truncate text-xs">
            if {hook.filter}
          </code>
        )}
      </>
    ),
    className: "text-muted",
    wideOnly: true,
  },
  { header: "Last 24 hours", cell: (hook) => <HookActivity hook={hook} />, className: "w-56", wideOnly: true },
  { header: "Priority", cell: (hook) => hook.priority, className: "w-18 text-right text-muted tabular-nums" },
  { header: "Enabled", cell: (hook) => <EnabledSwitch hook={hook} />, className: "w-20 text-right" },
];

/** The hooks of one event, in the order they run. */
export function HookChain({ event, hooks }: { event: HookEvent; hooks: HookView[] }) {
  const { openId, open } = useOpenRow();
  const { label, description } = EVENTS[event];
  const grouped = hooks.some((hook) => hook.project !== null || hook.phase === "after");
  return (
    <Section title={label} description={description}>
      <DataTable
        label={`Hooks: ${label}`}
        rows={hooks.toSorted(byRunningOrder)}
        columns={COLUMNS}
        rowKey={HOOKS.nameOf}
        groupOf={grouped ? groupOf : undefined}
        openKey={openId}
        onOpen={(hook) => open(hook.name)}
        empty={
          <p className="rounded-lg border border-dashed border-line-strong px-3 py-2.5 text-muted">
            No hooks run here.
          </p>
        }
      />
    </Section>
  );
}
