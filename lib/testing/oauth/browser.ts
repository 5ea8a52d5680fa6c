import { encode } from "next-auth/jwt";
import type { TestGatehouse } from "@/lib/testing/gatehouse";

/** Options for `request` and `api` that stand for a user's signed-in browser. */
export async function signedIn({ runtime: { sessions } }: TestGatehouse, user: string) {
  const token = await encode({ token: { sid: await sessions.start(user) }, secret: sessions.secret });
  return { key: null, headers: { cookie: `${sessions.cookieName}=${token}` } };
}

/** Follows a provider's redirect back to Gatehouse. */
export function returnTo(gatehouse: TestGatehouse, url: string, browser: object = { key: null }) {
  const { pathname, search } = new URL(url);
  return gatehouse.request("GET", pathname + search, undefined, browser);
}

export const paramsOf = (url: string) => Object.fromEntries(new URL(url).searchParams);

/** The API path behind the authorization link in a tool's result. */
export const consentPathIn = (text: string) => `/oauth/consents/${/\/connect\/([\w-]+)/.exec(text)?.[1]}`;
