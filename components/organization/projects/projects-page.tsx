"use client";

import { FolderKanban } from "lucide-react";
import { useList } from "@/components/kit/data/queries";
import { TextField } from "@/components/kit/form/text-field";
import { PageHeader } from "@/components/kit/page/page-header";
import { NewResourceButton, ResourcePanel } from "@/components/kit/resource/resource-panel";
import { ResourceTable } from "@/components/kit/resource/resource-table";
import { Badge } from "@/components/kit/ui/badge";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import type { ResourceView } from "@/lib/contracts";
import { DEFAULT_PROJECT, projectSchema, type Project } from "@/lib/contracts/identity/people";

const PROJECTS = { path: "/projects", noun: "project", schema: projectSchema, nameOf: (item: Project) => item.name };

export function ProjectsPage() {
  const projects = useList<ResourceView<Project>>(PROJECTS.path);
  return (
    <>
      <PageHeader
        title="Projects"
        description="Each key belongs to a project, and a project can have hooks of its own."
      >
        <NewResourceButton noun="project" />
      </PageHeader>
      <ResourceTable
        resource={PROJECTS}
        query={projects}
        empty={<EmptyState icon={FolderKanban} title="No projects" description="Add one for each team or agent." />}
        columns={[
          {
            header: "Name",
            cell: ({ name }) => (
              <>
                {name} {name === DEFAULT_PROJECT && <Badge>Built in</Badge>}
              </>
            ),
          },
          { header: "Description", cell: (project) => project.description, className: "text-muted" },
          {
            header: "Changed",
            cell: (project) => <RelativeTime time={project.updated_at} />,
            className: "w-36",
            wideOnly: true,
          },
        ]}
      />
      <ResourcePanel resource={PROJECTS} query={projects} blank={{}} canDelete={({ name }) => name !== DEFAULT_PROJECT}>
        {(existing) => (
          <>
            <TextField name="name" label="Name" disabled={!!existing} help="Letters, digits, _ . and -" mono />
            <TextField name="description" label="Description" optional multiline />
          </>
        )}
      </ResourcePanel>
    </>
  );
}
