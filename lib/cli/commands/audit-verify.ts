import { existsSync, readFileSync } from "node:fs";
import type { AuditKey, Verification } from "@/lib/contracts/audit/seals";
import { decodeTextFile } from "@/lib/platform/text-file";
import { verifyFile } from "@/lib/seals/verify-file";
import type { Command, Invocation } from "./command";

export const auditVerify: Command = {
  name: "audit verify",
  usage: "[FILE] [--public-key KEY]",
  summary:
    "Check the audit against its seals. With the key, or a file that holds it, a sealed export is checked offline.",
  operands: { min: 0, max: 1 },
  flags: { "public-key": { type: "string" } },
  async run(invocation) {
    const { ok, checked, problems, problem_count, expired_before, checkpoints } = await verify(invocation);
    // A tampered record's text must not steer the terminal.
    for (const { message } of problems) console.log(message.replace(/\p{Cc}/gu, "?"));
    if (problem_count > problems.length) console.log(`And ${problem_count - problems.length} more.`);
    if (expired_before) console.log(`Retention has deleted the calls before ${expired_before}.`);
    for (const { chain, seq, time, hash } of ok ? checkpoints : [])
      console.log(`Last seal of ${chain}: ${seq} at ${time}, ${hash}`);
    console.log(
      `${ok ? "OK" : "FAILED"}: ${checked} records checked, ${problem_count} ${problem_count === 1 ? "problem" : "problems"}.`,
    );
    return ok ? 0 : 1;
  },
};

async function verify({ operands: [file], flags: { "public-key": key }, instance }: Invocation): Promise<Verification> {
  const ask = async <Answer>(method: string, path: string) =>
    JSON.parse(await (await instance()).send(method, `/api/v1/audit/${path}`)) as Answer;
  if (typeof key !== "string") {
    return file ? verifyFile(file, (await ask<AuditKey>("GET", "public-key")).public_key) : ask("POST", "verify");
  }
  if (!file) throw new Error("--public-key is for checking a FILE");
  return verifyFile(file, existsSync(key) ? decodeTextFile(readFileSync(key)) : key);
}
