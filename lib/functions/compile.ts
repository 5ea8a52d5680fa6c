import { messageOf } from "@/lib/contracts/errors";
import { runInSandbox } from "./sandbox/run";

const CHECK_TIMEOUT_MS = 10_000;

/** Takes the types out, and keeps each line where it is. Rejects with a syntax error that names its line. */
export async function toJavaScript(source: string): Promise<string> {
  const { transform } = await import("sucrase");
  try {
    return transform(source.replace(/^\uFEFF/, ""), { transforms: ["typescript"], disableESTransforms: true }).code;
  } catch (error) {
    throw new Error(`SyntaxError: ${messageOf(error).replace(/\((\d+):(\d+)\)$/, "(line $1)")}`, { cause: error });
  }
}

/** Why a source could never run. Nothing of it is executed. */
export async function sourceProblem(source: string): Promise<string | undefined> {
  let code: string;
  try {
    code = await toJavaScript(source);
  } catch (error) {
    return messageOf(error);
  }
  const checked = await runInSandbox({ name: "", code, timeoutMs: CHECK_TIMEOUT_MS, allowedHosts: [] });
  return checked.ok
    ? undefined
    : checked.message.replace(/^\w+: could not load module ('.*')$/, "A function cannot import $1");
}
