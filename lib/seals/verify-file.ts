import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { GatehouseError } from "@/lib/contracts/errors";
import type { Verification } from "@/lib/contracts/audit/seals";
import { decodeTextStream } from "@/lib/platform/text-file";
import { ExportSigner } from "./export-signer";
import { TRAIL_HEADER, trailItemSchema } from "./format";
import { Verifier } from "./verifier";

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

export interface FileVerification extends Verification {
  /** Set when a retired key signed the file. */
  readonly keyRetiredAt?: string;
}

/** Checks a sealed export line by line, in constant memory. `keys` is a public key, or all that its route answers. */
export async function verifyFile(file: string, keys: string): Promise<FileVerification> {
  const signer = new ExportSigner(keys);
  const verifier = new Verifier(signer.isSigned);
  const input = Readable.from(decodeTextStream(createReadStream(file)));
  let number = 0;
  let hasHeader = false;
  for await (const line of createInterface({ input, crlfDelay: Infinity })) {
    number++;
    if (!line.trim()) continue;
    const value = parseLine(line);
    if (!hasHeader && JSON.stringify(value) !== JSON.stringify(TRAIL_HEADER)) break;
    const item = hasHeader ? trailItemSchema.safeParse(value).data : undefined;
    if (item) verifier.take(item);
    else if (hasHeader) verifier.noteBroken(`Line ${number} is not a seal or a record`);
    if (item?.type === "seal" && signer.oversteps(item)) {
      const problem = `Seal ${item.seq} of ${item.chain} is signed with a retired key, which had not sealed this by then`;
      verifier.noteBroken(problem, item.chain, item);
    }
    hasHeader = true;
  }
  if (!hasHeader) {
    throw new GatehouseError(
      "invalid_request",
      `${file} holds no seals: export it from /api/v1/audit/export?format=sealed`,
    );
  }
  return { ...verifier.finish(), keyRetiredAt: signer.retired?.retired_at };
}
