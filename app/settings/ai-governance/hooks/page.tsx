import { pageViewer } from "@/app/viewer";
import { HooksPage } from "@/components/governance/hooks/hooks-page";

export const metadata = { title: "Hooks" };

export default async function Page() {
  await pageViewer("read");
  return <HooksPage />;
}
