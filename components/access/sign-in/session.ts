import { signIn } from "next-auth/react";

const ERRORS = new Map([
  ["CredentialsSignin", "The email or the password is wrong."],
  ["Throttled", "Too many attempts. Wait a few minutes, then try again."],
  ["AccessDenied", "This account may not sign in. Ask an admin."],
  ["EmailUnverified", "Your provider did not confirm your email address. Ask an admin."],
  ["OtherAccount", "That email address belongs to another account at your provider. Ask an admin."],
  ["GroupsUnreadable", "Your provider did not send a list of your groups that can be read. Ask an admin."],
  ["OAuthSignin", "The sign-in provider could not be reached. Try again, or ask an admin."],
  ["OAuthCallback", "The sign-in provider's answer was not accepted. Try again, or ask an admin."],
]);

export const describeSignInError = (code: string | null | undefined) =>
  ERRORS.get(code ?? "") ?? "Sign-in failed. Try again.";

/** Where to go after sign-in: `wanted` if it is on this site, else the home page. */
export function sameOriginUrl(wanted: string | null, origin: string): string {
  const url = wanted && URL.canParse(wanted, origin) ? new URL(wanted, origin) : null;
  return url?.origin === origin && url.protocol.startsWith("http") ? url.href : `${origin}/`;
}

export async function signInWithPassword(email: string, password: string, next: string | null): Promise<void> {
  const result = await signIn("credentials", { email, password, redirect: false, callbackUrl: "/" });
  if (!result?.ok || result.error) throw new Error(describeSignInError(result?.error));
  location.assign(sameOriginUrl(next, location.origin));
}
