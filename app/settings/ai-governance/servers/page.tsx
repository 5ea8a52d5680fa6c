import { pageViewer } from "@/app/viewer";
import { ServersPage } from "@/components/governance/servers/servers-page";

export const metadata = { title: "Servers" };

export default async function Page() {
  await pageViewer("read");
  return <ServersPage />;
}
