import { createCipheriv, createDecipheriv, hash, hkdfSync, randomBytes, timingSafeEqual } from "node:crypto";

/** 256 random bits as base64url. */
export function randomToken(): string {
  return randomBytes(32).toString("base64url");
}

export function sha256(data: string | Uint8Array): string {
  return hash("sha256", data, "base64url");
}

export function equalInConstantTime(left: string, right: string): boolean {
  return timingSafeEqual(hash("sha256", left, "buffer"), hash("sha256", right, "buffer"));
}

const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const FORMAT = "v1.";
/** Starts a value of a retired key that has been encrypted once more, with the key in use. */
const WRAPPED = "w.";
const WRAPPED_CONTEXT = "value of a retired key";

/** When a data key was replaced, and how far it had sealed each chain by then. */
export interface Retirement {
  readonly time: string;
  readonly lastSeals: Readonly<Record<string, { readonly seq: number; readonly hash: string }>>;
}

/** AES-256-GCM. `context` names where a value is kept, so that it cannot be moved to another row. */
export class Cipher {
  readonly #root: string;
  readonly #key: Buffer;

  constructor(
    root: string,
    /** The keys before this one, oldest first. What they encrypted still opens. Nothing may trust what they sign. */
    readonly retired: readonly (Retirement & { readonly cipher: Cipher })[] = [],
  ) {
    this.#root = root;
    this.#key = this.deriveKey("stored secrets");
  }

  /** 32 bytes that are the same on every replica, and unrelated to those of any other purpose. They change with the data key. */
  deriveKey(purpose: string): Buffer {
    return Buffer.from(hkdfSync("sha256", this.#root, "gatehouse", purpose, 32));
  }

  encrypt(plain: string, context: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv("aes-256-gcm", this.#key, nonce).setAAD(Buffer.from(context));
    const encrypted = Buffer.concat([cipher.update(plain, "utf8"), cipher.final()]);
    return FORMAT + Buffer.concat([nonce, cipher.getAuthTag(), encrypted]).toString("base64url");
  }

  /** Throws when the key, the context or the text is not the one that was used. */
  decrypt(sealed: string, context: string): string {
    const inner = this.#unwrap(sealed);
    try {
      return this.#open(inner, context);
    } catch (error) {
      for (const { cipher } of this.retired) {
        try {
          return cipher.#open(inner, context);
        } catch {
          continue;
        }
      }
      throw error;
    }
  }

  /** Puts a value of the key before under this one. It is not opened, so its context need not be known, and still binds it. */
  rewrap(sealed: string, previous: Cipher): string {
    return WRAPPED + this.encrypt(previous.#unwrap(sealed), WRAPPED_CONTEXT);
  }

  #unwrap(sealed: string): string {
    return sealed.startsWith(WRAPPED) ? this.#open(sealed.slice(WRAPPED.length), WRAPPED_CONTEXT) : sealed;
  }

  #open(sealed: string, context: string): string {
    const bytes = Buffer.from(sealed.slice(FORMAT.length), "base64url");
    const decipher = createDecipheriv("aes-256-gcm", this.#key, bytes.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAAD(Buffer.from(context)).setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString();
  }
}
