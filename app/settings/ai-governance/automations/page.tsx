import { pageViewer } from "@/app/viewer";
import { AutomationsPage } from "@/components/governance/automations/automations-page";

export const metadata = { title: "Automations" };

export default async function Page() {
  await pageViewer("read");
  return <AutomationsPage />;
}
