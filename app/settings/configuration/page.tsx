import { pageViewer } from "@/app/viewer";
import { ConfigurationPage } from "@/components/organization/configuration/configuration-page";

export const metadata = { title: "Configuration" };

export default async function Page() {
  await pageViewer("read");
  return <ConfigurationPage />;
}
