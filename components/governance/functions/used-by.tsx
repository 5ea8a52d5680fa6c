import { Plus } from "lucide-react";
import Link from "next/link";
import { DataTable } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { EVENTS } from "@/components/governance/hooks/events";
import { PanelBody } from "@/components/kit/page/side-panel";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { useCan } from "@/components/kit/shell/viewer";
import { buttonClass } from "@/components/kit/ui/button";
import { Notice } from "@/components/kit/ui/notice";
import { withQuery } from "@/components/kit/data/api-client";
import type { Hook } from "@/lib/contracts/hooks";

type Kind = "function" | "extension";

interface Use {
  name: string;
  href: string;
  when: string;
  state: string;
}

function stateOf({ enabled, mode, failure_mode }: Hook): string {
  if (!enabled) return "Off";
  if (mode === "shadow") return "Shadow";
  return failure_mode === "open" ? "Fails open" : "Enforced";
}

/** The hooks and automations that run each function, or the hooks that ask each extension. */
export function useUses(kind: Kind) {
  const hooks = useList<Hook>("/hooks");
  const automations = useList<{ name: string; published: boolean; steps: { function?: string }[] }>("/automations", {
    enabled: kind === "function",
  });
  const usesOf = (name: string): Use[] => [
    ...(hooks.data ?? [])
      .filter((hook) => hook[kind] === name)
      .map((hook) => ({
        name: hook.name,
        href: withQuery(`${GOVERNANCE}/hooks`, { open: hook.name, project: hook.project }),
        when: EVENTS[hook.event].label,
        state: stateOf(hook),
      })),
    ...(automations.data ?? [])
      .filter(({ steps }) => kind === "function" && steps.some((step) => step.function === name))
      .map((automation) => ({
        name: automation.name,
        href: withQuery(`${GOVERNANCE}/automations`, { open: automation.name }),
        when: "Automation step",
        state: automation.published ? "Published" : "Draft",
      })),
  ];
  const summaryOf = (name: string) =>
    hooks.data &&
    (usesOf(name)
      .map((use) => use.name)
      .join(", ") ||
      "Nothing yet");
  return { hooks, usesOf, summaryOf };
}

export function UsedBy({ kind, name }: { kind: Kind; name: string }) {
  const { hooks, usesOf } = useUses(kind);
  const canWrite = useCan("write");
  return (
    <PanelBody>
      <QueryView query={hooks}>
        {() => (
          <DataTable
            label="Used by"
            rows={usesOf(name)}
            rowKey={(use) => use.href}
            empty={<Notice>No hook uses this {kind}, so it has no effect on calls yet.</Notice>}
            columns={[
              {
                header: "Name",
                cell: (use) => (
                  <Link href={use.href} className="link">
                    {use.name}
                  </Link>
                ),
              },
              { header: "Runs", cell: (use) => use.when, className: "text-muted" },
              { header: "State", cell: (use) => use.state, className: "w-28 text-muted" },
            ]}
          />
        )}
      </QueryView>
      {canWrite && (
        <Link
          href={withQuery(`${GOVERNANCE}/hooks`, { new: `${kind}:${name}` })}
          className={`${buttonClass()} self-start`}
        >
          <Plus /> Use in a hook
        </Link>
      )}
    </PanelBody>
  );
}
