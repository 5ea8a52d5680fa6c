import { existsSync, readFileSync } from "node:fs";
import { decodeTextFile } from "@/lib/platform/text-file";
import { verifyFile, type FileVerification } from "@/lib/seals/verify-file";
import type { Command, Invocation } from "./command";

export const auditVerify: Command = {
  name: "audit verify",
  usage: "[FILE] [--public-key KEY]",
  summary:
    "Check the audit against its seals. With the key, or a file that holds it, a sealed export is checked offline.",
  operands: { min: 0, max: 1 },
  flags: { "public-key": { type: "string" } },
  async run(invocation) {
    const { ok, checked, problems, problem_count, expired_before, checkpoints, keyRetiredAt } =
      await verify(invocation);
    // A tampered record's text must not steer the terminal.
    for (const { message } of problems) console.log(message.replace(/\p{Cc}/gu, "?"));
    if (problem_count > problems.length) console.log(`And ${problem_count - problems.length} more.`);
    if (expired_before) console.log(`Retention has deleted the calls before ${expired_before}.`);
    if (keyRetiredAt) {
      console.log(
        `This file is signed with a key that was retired at ${keyRetiredAt}. If that key has leaked, rely on a new export.`,
      );
    }
    for (const { chain, seq, time, hash } of ok ? checkpoints : [])
      console.log(`Last seal of ${chain}: ${seq} at ${time}, ${hash}`);
    console.log(
      `${ok ? "OK" : "FAILED"}: ${checked} records checked, ${problem_count} ${problem_count === 1 ? "problem" : "problems"}.`,
    );
    return ok ? 0 : 1;
  },
};

async function verify({
  operands: [file],
  flags: { "public-key": key },
  instance,
}: Invocation): Promise<FileVerification> {
  const ask = async (method: string, path: string) => (await instance()).send(method, `/api/v1/audit/${path}`);
  if (typeof key !== "string") {
    return file
      ? verifyFile(file, await ask("GET", "public-key"))
      : (JSON.parse(await ask("POST", "verify")) as FileVerification);
  }
  if (!file) throw new Error("--public-key is for checking a FILE");
  return verifyFile(file, existsSync(key) ? decodeTextFile(readFileSync(key)) : key);
}
