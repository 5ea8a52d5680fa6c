import { pageViewer } from "@/app/viewer";
import { OverviewPage } from "@/components/governance/overview/overview-page";

export const metadata = { title: "Overview" };

export default async function Page() {
  await pageViewer("read");
  return <OverviewPage />;
}
