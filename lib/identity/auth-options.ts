import type { AuthOptions } from "next-auth";
import { GatehouseError } from "@/lib/contracts/errors";
import { log } from "@/lib/platform/log";
import { ADDRESS_HEADER } from "@/lib/platform/exchange";
import type { ProcessSettings } from "@/lib/platform/settings";
import { SESSION_SECONDS, type Sessions } from "./sessions";
import { checkPassword, type IdentityParts } from "./sign-in";
import { finishSso, ssoProvider } from "./sso";
import { readSsoSettings } from "./sso-settings";
import type { Claims } from "./sso-users";

function passwordProvider(parts: IdentityParts): AuthOptions["providers"][number] {
  return {
    id: "credentials",
    name: "Email and password",
    type: "credentials",
    credentials: { email: { type: "email" }, password: { type: "password" } },
    async authorize(credentials, request) {
      try {
        const id = await checkPassword(parts, {
          email: String(credentials?.email ?? ""),
          password: String(credentials?.password ?? ""),
          address: String(request.headers?.[ADDRESS_HEADER]),
        });
        return id ? { id } : null;
      } catch (error) {
        // next-auth hands the message to the browser.
        const isThrottled = error instanceof GatehouseError && error.code === "rate_limited";
        if (!isThrottled) log.error({ err: error }, "a sign-in could not be checked");
        throw new Error(isThrottled ? "Throttled" : "Unavailable", { cause: error });
      }
    },
  };
}

export function createAuthOptions(
  parts: IdentityParts & { settings: ProcessSettings },
  sessions: Sessions,
): AuthOptions {
  const sso = readSsoSettings(parts.settings.environment);
  const cookie = (name: string) => ({
    name: `${sessions.cookiePrefix}.${name}`,
    options: { httpOnly: true, sameSite: "lax" as const, path: "/", secure: sessions.secure },
  });
  return {
    secret: sessions.secret,
    session: { strategy: "jwt", maxAge: SESSION_SECONDS },
    cookies: {
      sessionToken: cookie("session-token"),
      csrfToken: cookie("csrf-token"),
      callbackUrl: cookie("callback-url"),
      pkceCodeVerifier: cookie("pkce"),
      state: cookie("state"),
      nonce: cookie("nonce"),
    },
    pages: { signIn: "/sign-in", error: "/sign-in" },
    providers: [passwordProvider(parts), ...(sso ? [ssoProvider(sso)] : [])],
    callbacks: {
      async signIn({ user, account, profile }) {
        // Only here can a refusal name its reason. The same `user` goes on to `jwt`.
        if (sso && account?.type === "oauth") user.id = await finishSso(parts.config, sso, profile as Claims);
        return true;
      },
      jwt: async ({ token, user }) => (user ? { sub: user.id, sid: await sessions.start(user.id) } : token),
    },
    events: { signOut: ({ token }) => sessions.end(String(token.sid)) },
    logger: {
      error: (code, detail) =>
        log.warn({ code, err: detail instanceof Error ? detail : detail.error }, "sign-in failed"),
      warn: (code) => log.warn({ code }, "sign-in warning"),
    },
  };
}
