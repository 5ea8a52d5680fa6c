import { pageViewer } from "@/app/viewer";
import { AuditPage } from "@/components/governance/audit/audit-page";

export const metadata = { title: "Audit" };

export default async function Page() {
  await pageViewer("read");
  return <AuditPage />;
}
