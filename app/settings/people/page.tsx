import { pageViewer } from "@/app/viewer";
import { PeoplePage } from "@/components/organization/people/people-page";

export const metadata = { title: "People" };

export default async function Page() {
  await pageViewer("read");
  return <PeoplePage />;
}
