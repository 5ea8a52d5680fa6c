import { pageViewer } from "@/app/viewer";
import { AuditPage } from "@/components/audit/audit-page";

export const metadata = { title: "Audit" };

export default async function Page() {
  await pageViewer("read");
  return <AuditPage />;
}
