import { pageViewer } from "@/app/viewer";
import { ConsentPage } from "@/components/access/connections/consent-page";

export const metadata = { title: "Connect your account" };

export default async function Page({ params }: { params: Promise<{ id: string }> }) {
  const { user } = await pageViewer("own");
  return <ConsentPage id={(await params).id} user={user} />;
}
