import { pageViewer } from "@/app/viewer";
import { ExtensionsPage } from "@/components/governance/extensions/extensions-page";

export const metadata = { title: "Extensions" };

export default async function Page() {
  await pageViewer("read");
  return <ExtensionsPage />;
}
