import { pageViewer } from "@/app/viewer";
import { ApprovalsPage } from "@/components/governance/approvals/approvals-page";

export const metadata = { title: "Approvals" };

export default async function Page() {
  await pageViewer("read");
  return <ApprovalsPage />;
}
