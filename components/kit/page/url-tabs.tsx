import clsx from "clsx";
import { Tabs } from "radix-ui";
import type { ReactNode } from "react";
import { setUrlParams, useUrlParam } from "@/components/kit/data/url-state";
import { useLeaveGuard } from "@/components/kit/form/leave-guard";

export interface Tab {
  id: string;
  label: string;
  content: ReactNode;
}

/** Tabs kept in the URL: `?tab=` on a page, `?view=` in a side panel, where each content brings its `PanelBody`. */
export function UrlTabs({ tabs, inPanel }: { tabs: Tab[]; inPanel?: boolean }) {
  const [wanted, setView] = useUrlParam(inPanel ? "view" : "tab");
  const guard = useLeaveGuard();
  const current = tabs.find((tab) => tab.id === wanted) ?? tabs[0];
  const show = (id: string) => (inPanel ? setView(id) : setUrlParams({ tab: id, open: null, new: null, q: null }));

  return (
    <Tabs.Root
      value={current?.id}
      onValueChange={(id) => guard(() => show(id))}
      activationMode="manual"
      className={clsx("flex min-h-0 flex-1 flex-col", !inPanel && "gap-5")}
    >
      <Tabs.List className={clsx("flex shrink-0 gap-5 overflow-x-auto border-b", inPanel && "px-5")}>
        {tabs.map(({ id, label }) => (
          <Tabs.Trigger
            key={id}
            value={id}
            className="h-9 border-b-2 border-transparent font-medium whitespace-nowrap text-muted -outline-offset-2 hover:text-fg data-[state=active]:border-fg data-[state=active]:text-fg"
          >
            {label}
          </Tabs.Trigger>
        ))}
      </Tabs.List>
      {tabs.map(({ id, content }) => (
        <Tabs.Content
          key={id}
          value={id}
          tabIndex={-1}
          className={clsx("flex min-h-0 flex-1 flex-col outline-none", !inPanel && "gap-5")}
        >
          {content}
        </Tabs.Content>
      ))}
    </Tabs.Root>
  );
}
