import { auditKeySchema, type AuditKey, type RetiredAuditKey } from "@/lib/contracts/audit/seals";
import { GatehouseError } from "@/lib/contracts/errors";
import { hashOf, readEntries, type Seal } from "./format";
import { signatureCheck, type SignatureCheck } from "./keys";

function readKeys(text: string): AuditKey {
  if (!text.trimStart().startsWith("{")) return { public_key: text, retired_keys: [] };
  try {
    return auditKeySchema.parse(JSON.parse(text));
  } catch (error) {
    throw new GatehouseError("invalid_request", "That is not the answer of GET /api/v1/audit/public-key", {
      cause: error,
    });
  }
}

/** Finds which of an installation's keys signed an export. One key signs all of it, so the first to fit is kept. */
export class ExportSigner {
  #candidates: { readonly check: SignatureCheck; readonly retired?: RetiredAuditKey }[];

  /** `keys` is a public key, or the whole answer of the route that gives it. */
  constructor(keys: string) {
    const { public_key, retired_keys } = readKeys(keys);
    this.#candidates = [
      { check: signatureCheck(public_key) },
      ...retired_keys.map((retired) => ({ check: signatureCheck(retired.public_key), retired })),
    ];
  }

  readonly isSigned: SignatureCheck = (text, signature) => {
    const signer = this.#candidates.find(({ check }) => check(text, signature));
    if (signer) this.#candidates = [signer];
    return signer !== undefined;
  };

  /** The signer, if it is a retired key. */
  get retired(): RetiredAuditKey | undefined {
    return this.#candidates[0]?.retired;
  }

  /** Whether a retired key vouches here for something that it had not sealed by the time it was retired. */
  oversteps(seal: Seal): boolean {
    if (!this.retired) return false;
    const { retired_at, last_seals } = this.retired;
    const last = last_seals[seal.chain];
    const entries = readEntries(seal.entries);
    if ([seal, ...entries].some(({ time }) => !(Date.parse(time) <= Date.parse(retired_at)))) return true;
    if (seal.seq > last.seq) return !seal.closing || seal.previous !== last.hash || entries.length > 0;
    return seal.seq === last.seq && !seal.closing && hashOf(seal) !== last.hash;
  }
}
