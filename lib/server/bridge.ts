import type { AuthOptions } from "next-auth";
import type { Me } from "@/lib/contracts/identity";

/**
 * What Next's bundles get of the running server. They load their modules separately, so importing
 * the server's code there would open a second pool and keep a second snapshot.
 */
export interface Bridge {
  readonly authOptions: AuthOptions;
  handleApi(request: Request): Promise<Response>;
  viewer(cookieHeader: string | undefined): Promise<Me | undefined>;
}

const KEY = Symbol.for("gatehouse.bridge");
const shared = globalThis as { [KEY]?: Bridge };

export function installBridge(bridge: Bridge): void {
  shared[KEY] = bridge;
}

export function bridge(): Bridge {
  const installed = shared[KEY];
  if (!installed) throw new Error("Start Gatehouse with `npm start` or `npm run dev`, not with Next's own commands");
  return installed;
}

/** Set by the server on each request for a page, so that sign-in can lead back to it. */
export const PAGE_URL_HEADER = "x-gatehouse-page";
