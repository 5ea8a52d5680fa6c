import { messageOf } from "@/lib/contracts/errors";
import { runInSandbox } from "./sandbox/run";

const CHECK_TIMEOUT_MS = 10_000;
const MAX_BODIES_TRIED = 40;

type Compiled = { code: string; error?: undefined } | { error: Error & { pos?: number } };

/** Takes the types out, and keeps each line where it is. Rejects with a syntax error that names its line. */
export async function toJavaScript(source: string): Promise<string> {
  const { transform } = await import("sucrase");
  const compile = (text: string): Compiled => {
    try {
      return transform(text, { transforms: ["typescript"], disableESTransforms: true });
    } catch (error) {
      return { error: error as Error };
    }
  };
  const text = source.replace(/^\uFEFF/, "");
  const compiled = compile(text);
  if (!compiled.error) return compiled.code;
  const error = errorInArrowBody(text, compile) ?? compiled.error;
  throw new Error(`SyntaxError: ${error.message.replace(/\((\d+):\d+\)$/, "(line $1)")}`);
}

/** The parser backs out of an arrow function with a broken body and blames other text, so bodies are tried alone. */
function errorInArrowBody(text: string, compile: (text: string) => Compiled): Error | undefined {
  for (const { index, 0: arrow } of [...text.matchAll(/=>\s*(?=[({])/g)].slice(-MAX_BODIES_TRIED).reverse()) {
    const start = index + arrow.length;
    const body = text.slice(0, start).replace(/[^\n]/g, " ") + text.slice(start);
    const { error } = compile(body);
    // A body that is whole only fails at what follows it.
    if (error && compile(body.slice(0, error.pos)).error) return error;
  }
  return undefined;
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
