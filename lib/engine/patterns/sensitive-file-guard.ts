import type { SensitiveFileGuardOptions } from "@/lib/contracts/hooks/patterns/sensitive-file-guard";
import type { Call, HookHandler } from "@/lib/engine";
import { ArgumentReader, mayOpenAny, type Opening } from "./files/in-arguments";
import { ListedFiles, TooManyNames } from "./files/listed-files";
import { wordsOfName } from "./name-words";

/** A reason is kept even where payloads are not, so it repeats no name that could hold a number or an address. */
const PLAIN_NAME = /^(?!(?:\D*\d){6})[\w.*?~-]{1,60}$/;

export function sensitiveFileGuard(options: SensitiveFileGuardOptions): HookHandler {
  const files = new ListedFiles(options);

  function openingIn({ input, alsoSent, tool }: Call): Opening | undefined {
    const reader = new ArgumentReader(files);
    const setting = { tool: wordsOfName(tool.upstreamName), hasFile: false, fallback: "unknown" } as const;
    const [key] = Object.entries(input).find(([, value]) => value === alsoSent) ?? [];
    if (key === undefined || !alsoSent) return reader.inObject(input, setting);

    // What the call says of its own arguments does not hold for these, and an answer is mostly someone's words.
    const { [key]: _alsoSent, ...own } = input;
    const { _meta = {}, answers = {} } = alsoSent;
    return (
      reader.inObject(own, setting) ??
      reader.inObject({ _meta }, { ...setting, tool: [] }) ??
      reader.inObject({ answers }, { tool: [], hasFile: false, fallback: "text" })
    );
  }

  return {
    pre(call) {
      try {
        const opening = files.forOneCall(() => (mayOpenAny(call.input, files) ? openingIn(call) : undefined));
        return opening ? { action: "deny", reason: reasonFor(opening) } : { action: "allow" };
      } catch (error) {
        if (error instanceof TooManyNames) return { action: "deny", reason: error.message };
        throw error;
      }
    },
  };
}

function reasonFor({ pattern, name, argument, isInDoubt }: Opening): string {
  const steps = argument.map((step) =>
    typeof step === "number" ? `[${step}]` : `.${PLAIN_NAME.test(step) ? step : "…"}`,
  );
  const verb = isInDoubt ? "cannot be parsed as a command line, and mentions" : "opens";
  const file = PLAIN_NAME.test(name) ? name : "one";
  return `The call names a sensitive file or folder (${pattern}): the argument "${steps.join("").slice(1)}" ${verb} ${file}`;
}
