import type { ReactNode } from "react";
import { pageViewer } from "@/app/viewer";
import { Shell } from "@/components/kit/shell/shell";

export default async function SettingsLayout({ children }: { children: ReactNode }) {
  return <Shell me={await pageViewer("own")}>{children}</Shell>;
}
