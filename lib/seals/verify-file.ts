import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { GatehouseError } from "@/lib/contracts/errors";
import type { Verification } from "@/lib/contracts/audit/seals";
import { decodeTextStream } from "@/lib/platform/text-file";
import { TRAIL_HEADER, trailItemSchema } from "./format";
import { signatureCheck } from "./keys";
import { Verifier } from "./verifier";

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

/** Checks a sealed export line by line, in constant memory. */
export async function verifyFile(file: string, publicKey: string): Promise<Verification> {
  const verifier = new Verifier(signatureCheck(publicKey));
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
    hasHeader = true;
  }
  if (!hasHeader) {
    throw new GatehouseError(
      "invalid_request",
      `${file} holds no seals: export it from /api/v1/audit/export?format=sealed`,
    );
  }
  return verifier.finish();
}
