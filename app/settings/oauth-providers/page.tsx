import { pageViewer } from "@/app/viewer";
import { OAuthProvidersPage } from "@/components/organization/oauth-providers/oauth-providers-page";

export const metadata = { title: "OAuth providers" };

export default async function Page() {
  await pageViewer("read");
  return <OAuthProvidersPage />;
}
