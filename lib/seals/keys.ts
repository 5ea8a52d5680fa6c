import {
  createHmac,
  createPrivateKey,
  createPublicKey,
  createSecretKey,
  sign,
  verify,
  type KeyObject,
} from "node:crypto";
import { GatehouseError } from "@/lib/contracts/errors";
import type { Chain } from "@/lib/contracts/audit/seals";
import type { Cipher } from "@/lib/platform/crypto";
import { digestOf, REPLACEABLE_MARK, writeEntries, type SealedRow } from "./format";

/** The DER that comes before the 32 bytes of an Ed25519 private key. */
const PKCS8_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");

export interface Receipt {
  readonly chain: string;
  readonly entries: string;
  readonly mac: string;
}

/** Derived from the secret key, so someone who has only the database can neither seal nor have anything sealed. */
export class SealKeys {
  readonly publicKey: string;
  /** When these keys took over from retired ones, or 0. */
  readonly since: number;
  readonly #privateKey: KeyObject;
  readonly #receiptKey: KeyObject;

  constructor(cipher: Cipher) {
    this.since = Math.max(0, ...cipher.retired.map(({ time }) => Date.parse(time)));
    const der = Buffer.concat([PKCS8_PREFIX, cipher.deriveKey("audit seals")]);
    this.#privateKey = createPrivateKey({ key: der, format: "der", type: "pkcs8" });
    this.#receiptKey = createSecretKey(cipher.deriveKey("audit receipts"));
    this.publicKey = createPublicKey(this.#privateKey).export({ format: "der", type: "spki" }).toString("base64");
  }

  sign(text: string): string {
    return sign(null, Buffer.from(text), this.#privateKey).toString("base64url");
  }

  /** To be committed together with the rows. */
  receiptFor(chain: Chain, rows: readonly SealedRow[]): Receipt {
    const entries = writeEntries(rows);
    return { chain, entries, mac: this.#mac(chain, entries) };
  }

  isOwn({ chain, entries, mac }: Receipt): boolean {
    return this.#mac(chain, entries) === mac;
  }

  /** Shows later, without a search of the seals, that the rest of the row is as Gatehouse wrote it. */
  replaceableMark(row: SealedRow): string {
    return REPLACEABLE_MARK + this.#mac("replaceable", digestOf(row));
  }

  #mac(chain: string, entries: string): string {
    return createHmac("sha256", this.#receiptKey).update(`${chain}\n${entries}`).digest("base64url");
  }
}

export type SignatureCheck = (text: string, signature: string) => boolean;

/** `publicKey` is base64 DER, with or without PEM's first and last lines. */
export function signatureCheck(publicKey: string): SignatureCheck {
  try {
    const der = Buffer.from(publicKey.replace(/-----.+?-----/g, ""), "base64");
    const key = createPublicKey({ key: der, format: "der", type: "spki" });
    return (text, signature) => verify(null, Buffer.from(text), key, Buffer.from(signature, "base64url"));
  } catch (error) {
    throw new GatehouseError("invalid_request", "That is not a public key: take it from GET /api/v1/audit/public-key", {
      cause: error,
    });
  }
}
