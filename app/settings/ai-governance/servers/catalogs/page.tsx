import { pageViewer } from "@/app/viewer";
import { ToolCatalogsPage } from "@/components/governance/servers/tool-catalogs/tool-catalogs-page";

export const metadata = { title: "Tool catalogs" };

export default async function Page() {
  await pageViewer("read");
  return <ToolCatalogsPage />;
}
