import { pageViewer } from "@/app/viewer";
import { KeysPage } from "@/components/access/keys/keys-page";

export const metadata = { title: "Keys" };

export default async function Page() {
  await pageViewer("own");
  return <KeysPage />;
}
