"use client";

import { ShieldCheck } from "lucide-react";
import { useNames } from "@/components/kit/data/names";
import { useList } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { useOpenRow, useUrlParam } from "@/components/kit/data/url-state";
import { VariantResults } from "@/components/governance/hooks/experiments/variant-results";
import { ImportButton } from "@/components/organization/configuration/imports/import-button";
import { PageHeader } from "@/components/kit/page/page-header";
import { UrlTabs } from "@/components/kit/page/url-tabs";
import { HookHealthTab } from "@/components/governance/hooks/proof/hook-health-tab";
import { ProofNotices } from "@/components/governance/hooks/proof/proof-notices";
import { SavedTests } from "@/components/governance/hooks/proof/saved-tests";
import { NewResourceButton, ResourcePanel } from "@/components/kit/resource/resource-panel";
import { useCan } from "@/components/kit/shell/viewer";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { plural } from "@/components/kit/ui/format";
import { Select } from "@/components/kit/ui/input";
import { HOOK_EVENTS } from "@/lib/contracts/audit";
import { DEFAULT_PROJECT } from "@/lib/contracts/identity/people";
import { EnforceQuestion, useEnforceQuestion } from "./enforce-question";
import { HookChain } from "./hook-chain";
import { HookFields } from "./hook-fields";
import { blankHook, HOOKS, toHook, toHookValues, type HookView } from "./hook-values";
import { PatternGallery } from "./pattern-gallery";

function Chains({ hooks }: { hooks: HookView[] }) {
  const [project, setProject] = useUrlParam("project", DEFAULT_PROJECT);
  const projects = useNames("projects");
  const running = hooks.filter((hook) => hook.project === null || hook.project === project);
  const elsewhere = hooks.length - running.length;
  return (
    <>
      {projects.length > 1 && (
        <div className="flex flex-wrap items-center gap-x-3 gap-y-2 text-muted">
          <label htmlFor="chain-project">As they run in project</label>
          <Select
            id="chain-project"
            options={projects}
            value={project}
            onChange={setProject}
            className="w-44 text-fg"
          />
          {elsewhere > 0 && <span className="text-xs">{plural(elsewhere, "more hook")} in other projects</span>}
        </div>
      )}
      {HOOK_EVENTS.map((event) => (
        <HookChain key={event} event={event} hooks={running.filter((hook) => hook.event === event)} />
      ))}
    </>
  );
}

function HookList() {
  const hooks = useList<HookView>(HOOKS.path);
  const { creating, close } = useOpenRow();
  const [, setProject] = useUrlParam("project");
  const canWrite = useCan("write");
  const mayEnforce = useEnforceQuestion();

  function showSaved(hook: HookView) {
    if (hook.project) setProject(hook.project);
    close();
  }

  return (
    <>
      <ProofNotices />
      <QueryView query={hooks}>
        {(all) =>
          all.length > 0 ? (
            <Chains hooks={all} />
          ) : (
            <>
              <EmptyState
                icon={ShieldCheck}
                title="No hooks yet"
                description={`Calls are recorded, but nothing is changed or denied. ${canWrite ? "Start from a pattern below." : "A super admin can add one."}`}
              />
              {canWrite && <PatternGallery />}
            </>
          )
        }
      </QueryView>
      <ResourcePanel
        resource={HOOKS}
        query={hooks}
        blank={blankHook(creating ?? "")}
        toValues={toHookValues}
        prepare={toHook}
        confirm={mayEnforce}
        onSaved={showSaved}
        tabs={(hook, form) => [form, { id: "health", label: "Health", content: <HookHealthTab hook={hook} /> }]}
      >
        {(existing) => (
          <>
            {existing?.pattern === "experiment" && <VariantResults hook={existing.name} />}
            <HookFields isNew={!existing} />
          </>
        )}
      </ResourcePanel>
    </>
  );
}

export function HooksPage() {
  const [tab] = useUrlParam("tab");
  return (
    <EnforceQuestion>
      <PageHeader
        title="Hooks"
        description="They run from top to bottom. Each sees what the ones before it made, and a denial ends the chain."
      >
        {tab !== "tests" && (
          <>
            <ImportButton kind="hook-server" />
            <NewResourceButton noun="hook" />
          </>
        )}
      </PageHeader>
      <UrlTabs
        tabs={[
          { id: "hooks", label: "Hooks", content: <HookList /> },
          { id: "tests", label: "Saved tests", content: <SavedTests /> },
        ]}
      />
    </EnforceQuestion>
  );
}
