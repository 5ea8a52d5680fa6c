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

/** AES-256-GCM. `context` names where a value is kept, so that it cannot be moved to another row. */
export class Cipher {
  readonly #root: string;
  readonly #key: Buffer;

  constructor(root: string) {
    this.#root = root;
    this.#key = this.deriveKey("stored secrets");
  }

  /** 32 bytes that are the same on every replica, and unrelated to those of any other purpose. */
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
    const bytes = Buffer.from(sealed.slice(FORMAT.length), "base64url");
    const decipher = createDecipheriv("aes-256-gcm", this.#key, bytes.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAAD(Buffer.from(context)).setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString();
  }
}
