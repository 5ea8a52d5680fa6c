import { pageViewer } from "@/app/viewer";
import { AccountPage } from "@/components/access/account/account-page";

export const metadata = { title: "Account" };

export default async function Page() {
  await pageViewer("own");
  return <AccountPage />;
}
