import { pageViewer } from "@/app/viewer";
import { FunctionsPage } from "@/components/governance/functions/functions-page";

export const metadata = { title: "Functions" };

export default async function Page() {
  await pageViewer("read");
  return <FunctionsPage />;
}
