import { pageViewer } from "@/app/viewer";
import { SignedInClients } from "@/components/access/client-auth/signed-in-clients";
import { ConnectionsPage } from "@/components/access/connections/connections-page";

export const metadata = { title: "Connections" };

export default async function Page() {
  await pageViewer("own");
  return (
    <>
      <ConnectionsPage />
      <SignedInClients />
    </>
  );
}
