import { createRequire } from "node:module";
import type { CookieJar } from "tough-cookie";

const MAX_COOKIES = 50;
const MAX_COOKIE_LENGTH = 4096;
const MAX_USERS = 1000;

/** Loaded for the first cookie, and at once: the next request may follow in the same turn. */
function newJar(): CookieJar {
  const library = createRequire(import.meta.url)("tough-cookie") as { CookieJar: typeof CookieJar };
  return new library.CookieJar();
}

/**
 * The cookies of one session with a server. Several users may share a session, so a cookie that is set in answer to one
 * user's request goes back with that user's alone. `user` is undefined for a request of our own.
 */
export class SessionCookies {
  private common?: CookieJar;
  private readonly byUser = new Map<string, CookieJar>();
  private isPersonal = false;

  /** For a session of one user's own: the requests that we make on it are made for them, and use their cookies. */
  makePersonal(): void {
    this.isPersonal = true;
  }

  /** Whose cookies a request uses. Ours never use a user's on a shared session: everyone gets what discovery lists. */
  ownerFor(user: string | undefined): string | undefined {
    return this.isPersonal ? undefined : user;
  }

  /** The `Cookie` header, unless there is nothing to add to `configured`, whose cookies are never replaced. */
  headerFor(url: string, owner: string | undefined, configured: string | undefined): string | undefined {
    const jar = (owner !== undefined && this.byUser.get(owner)) || this.common;
    if (!jar) return undefined;
    const taken = configured?.split(";").map((pair) => pair.split("=")[0]?.trim()) ?? [];
    const added = jar.getCookiesSync(url).filter(({ key }) => !taken.includes(key));
    if (added.length === 0) return undefined;
    return [configured ?? [], added.map((cookie) => cookie.cookieString())].flat().join("; ");
  }

  keep(url: string, owner: string | undefined, setCookie: string | string[]): void {
    const jar = owner === undefined ? (this.common ??= newJar()) : this.jarOf(owner);
    // One that could not be sent as a header would fail every later request.
    const usable = [setCookie].flat().filter((text) => text.length <= MAX_COOKIE_LENGTH && /^[\t -~]*$/.test(text));
    for (const text of usable.slice(0, MAX_COOKIES)) jar.setCookieSync(text, url, { ignoreError: true });
    jar.store.getAllCookies((_error, all = []) => {
      for (const { domain, path, key } of all.slice(0, -MAX_COOKIES))
        jar.store.removeCookie(domain, path, key, () => {});
    });
  }

  private jarOf(user: string): CookieJar {
    const jar = this.byUser.get(user) ?? this.common?.cloneSync() ?? newJar();
    this.byUser.delete(user);
    this.byUser.set(user, jar);
    if (this.byUser.size > MAX_USERS) this.byUser.delete(this.byUser.keys().next().value as string);
    return jar;
  }
}
