import { redirect } from "next/navigation";
import { homeOf } from "@/components/kit/shell/navigation";
import { pageViewer } from "./viewer";

export default async function Page() {
  redirect(homeOf((await pageViewer("own")).role));
}
