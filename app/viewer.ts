import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { cache } from "react";
import type { Me } from "@/lib/contracts/identity";
import { can, type Permission } from "@/lib/contracts/identity/permissions";
import { bridge, PAGE_URL_HEADER } from "@/lib/server/bridge";

const currentViewer = cache(async () => {
  const cookie = (await headers()).get("cookie");
  return bridge().viewer(cookie ?? undefined);
});

/** Every page awaits this. It sends away anyone who is not signed in or whose role lacks the permission. */
export async function pageViewer(permission: Permission): Promise<Me> {
  const viewer = await currentViewer();
  if (!viewer) {
    const page = (await headers()).get(PAGE_URL_HEADER) ?? "/";
    redirect(page === "/" ? "/sign-in" : `/sign-in?${new URLSearchParams({ callbackUrl: page })}`);
  }
  if (!can(viewer.role, permission)) redirect("/");
  return viewer;
}
