import { unescape } from "node:querystring";
import { isWithin } from "@/lib/gateway/wire/resource-uris";

const MAX_CHARACTERS = 2_000_000;

/** A server may give a URI back in another spelling. */
const looseForm = (uri: string) => unescape(uri).toLowerCase().replace(/\/$/, "");

/**
 * Who has subscribed to what on a connection that users share. An ended subscription is remembered too, because its
 * updates may still come.
 */
export class SubscribedUris {
  readonly #users = new Map<string, Set<string>>();
  #characters = 0;

  add(uri: string, user: string): void {
    const form = looseForm(uri);
    const users = this.#users.get(form) ?? new Set();
    if (users.has(user) || (this.#characters += form.length + user.length) > MAX_CHARACTERS) return;
    this.#users.set(form, users.add(user));
  }

  /** Whether an update under this URI is explained by the user's own subscription, and no closer one of another. */
  isOwn(uri: string, user: string): boolean {
    if (this.#characters > MAX_CHARACTERS) return false;
    const form = looseForm(uri);
    let closest: string | undefined;
    for (const known of this.#users.keys())
      if (known.length > (closest?.length ?? -1) && isWithin(form, known)) closest = known;
    return closest !== undefined && this.#users.get(closest)?.has(user) === true;
  }
}
