import { readShell, type ShellLine, type ShellWord, type SimpleCommand } from "@/lib/engine/shell";
import { firstOf, type Hit } from "./listed-files";
import { Outputs } from "./outputs";
import { actionOf, usesOfWords, type WordUses } from "./programs";
import { withoutProperties, withoutSearchedProperties } from "./properties";
import type { Judge, Use } from "./use";

/** On Windows, a backslash at the end of a path does not escape the operator or the quote after it. */
const WINDOWS_PATH_END = /(?:\b[a-z]:|\s\.)\\(?:[\w\\.-]{0,200}\\)?[;&|"]/i;
const RUNS_CODE = /^(?:python|node|bun|deno|ruby|perl|php)$/;
/** `{.data.key}` in an output format. */
const FIELD_TEMPLATE = /\{\.\w{1,80}[.[][\w.[\]*]{1,200}\}/g;
const NO_USES: WordUses = new Map();

/** Every word of a line may be a path, but for those that their program is known to take as something else. */
export function openedByShell(source: string, judge: Judge): Hit | undefined {
  const line = WINDOWS_PATH_END.test(source) ? undefined : readShell(source, judge.allowance);
  if (line?.isParsed) return openedByLine(line, judge);
  const hit = judge.files.anywhereIn(source);
  return hit && { ...hit, isInDoubt: true };
}

function openedByLine(line: ShellLine, judge: Judge): Hit | undefined {
  const { files } = judge;
  const outputs = new Outputs(line);
  const judgedInputs = new Map<object, Set<Use>>();
  let folder: string | undefined;

  function inWord({ text, written }: ShellWord, use: Use = "unknown"): Hit | undefined {
    const attached = /^-[a-z]/i.test(text) ? [text.slice(2), text.replace(/^-[a-z]+/i, "")] : [];
    const inFolder = folder === undefined || /^[/~-]|\s/.test(text) ? [] : [`${folder}/${text}`];
    return (
      judge.opened(use === "path" ? text : text.replace(FIELD_TEMPLATE, "{}"), use) ??
      firstOf([...attached, ...inFolder], (path) => files.asPath(path)) ??
      (written.includes("\\") && !/\s/.test(text) ? files.anywhereIn(written) : undefined)
    );
  }

  function inInput(command: SimpleCommand): Hit | undefined {
    const { input } = command;
    if (!input || (outputs.takesText(command) && !outputs.isActedOn(command))) return undefined;
    const use = RUNS_CODE.test(actionOf(command)[0]) ? "code" : "script";
    const judged = judgedInputs.get(input) ?? new Set();
    if (judged.has(use)) return undefined;
    judgedInputs.set(input, judged.add(use));
    return judge.opened(input.text, use);
  }

  function inCommand(command: SimpleCommand): Hit | undefined {
    const { program, words, passedOn } = command;
    const isClean = !words.some(({ text, written }) => files.mayBeIn(text) || files.mayBeIn(written));
    const uses = isClean || line.defined.has(program) ? NO_USES : usesOfWords(command);
    const hit = firstOf(words, (word) => {
      const known = uses.get(word);
      if (passedOn.has(word) || known?.use === "inert") return undefined;
      if (!known || known.use === "path") return inWord(word, known ? "path" : "unknown");
      // What code only prints is opened all the same if it goes on to `xargs cat`.
      if (known.use === "code" && command.output.kind !== "caller" && outputs.isActedOn(command))
        return judge.opened(known.value, "code") ?? files.anywhereIn(withoutProperties(known.value, files));
      if (known.use !== "printed" && known.use !== "pattern") return judge.opened(known.value, known.use);
      if (!files.mayBeIn(word.written) && !files.mayBeIn(word.text)) return undefined;
      if (!outputs.isActedOn(command)) return undefined;
      if (known.use === "pattern") return files.anywhereIn(withoutSearchedProperties(known.value, files));
      return inWord(word, "script");
    });
    if (program === "cd" || program === "pushd") folder = words.at(-1)?.text.slice(-200);
    return hit ?? inInput(command);
  }

  return (
    firstOf(line.commands, inCommand) ??
    firstOf(line.redirections, ({ target }) => inWord(target, "path")) ??
    firstOf(line.otherWords, (word) => inWord(word))
  );
}
