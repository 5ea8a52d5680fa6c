"use client";

import { useUrlParam } from "@/components/kit/data/url-state";
import { PageHeader } from "@/components/kit/page/page-header";
import { UrlTabs } from "@/components/kit/page/url-tabs";
import { NewResourceButton } from "@/components/kit/resource/resource-panel";
import { DeletedUsers } from "./deleted-users";
import { Grants } from "./grants";
import { Users } from "./users";

export function PeoplePage() {
  const [tab] = useUrlParam("tab");
  return (
    <>
      <PageHeader title="People" description="Those who sign in, and those in whose name agents call tools.">
        {tab !== "deleted" && <NewResourceButton noun={tab === "grants" ? "grant" : "user"} />}
      </PageHeader>
      <UrlTabs
        tabs={[
          { id: "users", label: "Users", content: <Users /> },
          { id: "grants", label: "Grants", content: <Grants /> },
          { id: "deleted", label: "Deleted", content: <DeletedUsers /> },
        ]}
      />
    </>
  );
}
