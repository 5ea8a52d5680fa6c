import { pageViewer } from "@/app/viewer";
import { ProjectsPage } from "@/components/organization/projects/projects-page";

export const metadata = { title: "Projects" };

export default async function Page() {
  await pageViewer("read");
  return <ProjectsPage />;
}
