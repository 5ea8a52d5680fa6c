import { Plus } from "lucide-react";
import { useState, type ReactNode } from "react";
import { QueryView, type Loadable } from "@/components/kit/data/query-view";
import { useOpenRow } from "@/components/kit/data/url-state";
import { PanelBody, SidePanel } from "@/components/kit/page/side-panel";
import { UrlTabs, type Tab } from "@/components/kit/page/url-tabs";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { Notice } from "@/components/kit/ui/notice";
import type { ResourceView } from "@/lib/contracts";
import { ResourceForm, type ResourceFormOptions } from "./resource-form";

interface Props<Spec, View> extends ResourceFormOptions<Spec, View> {
  query: Loadable<View[]>;
  wide?: boolean;
  /** Beside the title. */
  aside?: (item: View) => ReactNode;
  /** The tabs of an existing one, with `form` placed among them. Wrap each content in `PanelBody`. */
  tabs?: (item: View, form: Tab) => Tab[];
}

function ExistingResource<Spec, View extends ResourceView<Spec>>({
  name,
  ...props
}: Props<Spec, View> & { name: string }) {
  const { resource, query, wide, aside, tabs } = props;
  const { close } = useOpenRow();
  const found = query.data?.find((candidate) => resource.nameOf(candidate) === name);
  // Held on to, so that edits are not swept away when someone else deletes it.
  const [item, setItem] = useState(found);
  if (found && found !== item) setItem(found);

  const form = <ResourceForm {...props} latest={item} />;
  return (
    <SidePanel title={name} aside={item && aside?.(item)} wide={wide} onClose={close}>
      {!item ? (
        <PanelBody>
          <QueryView query={query}>{() => <Notice>There is no {resource.noun} of this name.</Notice>}</QueryView>
        </PanelBody>
      ) : tabs ? (
        <UrlTabs inPanel tabs={tabs(item, { id: "settings", label: "Settings", content: form })} />
      ) : (
        form
      )}
    </SidePanel>
  );
}

/** The side panel of the row that the URL names, or of a new one. */
export function ResourcePanel<Spec, View extends ResourceView<Spec>>(props: Props<Spec, View>) {
  const { openId, creating, close } = useOpenRow();
  const canWrite = useCan("write");
  if (openId) return <ExistingResource key={openId} name={openId} {...props} />;
  if (!creating || !canWrite) return null;
  return (
    <SidePanel title={`New ${props.resource.noun}`} wide={props.wide} onClose={close}>
      <ResourceForm key={creating} {...props} latest={undefined} />
    </SidePanel>
  );
}

export function NewResourceButton({ noun }: { noun: string }) {
  const { create } = useOpenRow();
  if (!useCan("write")) return null;
  return (
    <Button variant="primary" icon={Plus} onClick={() => create()}>
      New {noun}
    </Button>
  );
}
