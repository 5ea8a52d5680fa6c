import { pageViewer } from "@/app/viewer";
import { WebhooksPage } from "@/components/governance/webhooks/webhooks-page";

export const metadata = { title: "Webhooks" };

export default async function Page() {
  await pageViewer("read");
  return <WebhooksPage />;
}
