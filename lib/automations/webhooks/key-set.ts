import { createLocalJWKSet, errors, type JSONWebKeySet, type JWTVerifyGetKey } from "jose";
import { messageOf } from "@/lib/contracts/errors";
import { sendRequest } from "@/lib/platform/outbound";

const FRESH_MS = 600_000;
/** Between two fetches, whether or not the first one worked: anyone can send an unknown `kid`. */
const COOL_DOWN_MS = 5000;

export class KeySetError extends Error {}

/** A sender's public keys, from its JWKS URL. */
export class KeySet {
  #keys: JWTVerifyGetKey | undefined;
  #fetchedAt = -Infinity;
  #triedAt = -Infinity;
  #fetching: Promise<void> = Promise.resolve();

  constructor(private readonly url: string) {}

  readonly keyFor: JWTVerifyGetKey = async (header, token) => {
    if (this.#keys && performance.now() - this.#fetchedAt < FRESH_MS) {
      try {
        return await this.#keys(header, token);
      } catch (error) {
        if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
      }
    }
    if (performance.now() - this.#triedAt >= COOL_DOWN_MS) {
      this.#triedAt = performance.now();
      this.#fetching = this.#fetch();
    }
    await this.#fetching;
    return (this.#keys as JWTVerifyGetKey)(header, token);
  };

  async #fetch(): Promise<void> {
    try {
      const headers = { accept: "application/json, application/jwk-set+json" };
      const reply = await sendRequest({ url: this.url, via: "admin", headers, timeoutMs: 5000, maxBytes: 256 * 1024 });
      if (reply.status !== 200) throw new Error(`it answered ${reply.status}`);
      this.#keys = createLocalJWKSet(JSON.parse(new TextDecoder().decode(reply.body)) as JSONWebKeySet);
      this.#fetchedAt = performance.now();
    } catch (error) {
      // A parser's message would quote whatever the URL serves.
      const cause = error instanceof SyntaxError ? "it is not JSON" : messageOf(error);
      throw new KeySetError(`The JWKS URL could not be read: ${cause}.`);
    }
  }
}
