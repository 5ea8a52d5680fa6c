import { pageViewer } from "@/app/viewer";
import { PlaygroundPage } from "@/components/governance/playground/playground-page";

export const metadata = { title: "Playground" };

export default async function Page() {
  await pageViewer("write");
  return <PlaygroundPage />;
}
