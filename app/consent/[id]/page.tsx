import { pageViewer } from "@/app/viewer";
import { ClientConsentPage } from "@/components/access/client-auth/client-consent-page";

export const metadata = { title: "Allow an MCP client" };

export default async function Page({ params }: { params: Promise<{ id: string }> }) {
  await pageViewer("own");
  return <ClientConsentPage id={(await params).id} />;
}
