import { oneOf, programOf, type Destination, type ShellLine, type SimpleCommand } from "@/lib/engine/shell";
import { parametersOf } from "./powershell";
import { actionOf, printsItsWords } from "./programs";

/** Programs that take what they read as text, and never as commands or as the names of files. */
const handlesText =
  oneOf(`cat tee head tail less more grep egrep fgrep rg sort uniq wc cut tr column nl jq yq base64 diff
  ls chmod touch mkdir test [ pbcopy curl mail git:commit git:tag git:notes git:add git:diff git:status git:check-ignore`);
const TAKES_NAMES = /^--(?:files0?-from|pathspec-from-file|config$)|^-K$/;
const TAKES_A_TEXT = /^--(?:body|notes|message)-file/;

/** Follows what commands print, to tell `echo .env >> .gitignore` from `echo .env | xargs cat`. */
export class Outputs {
  readonly #verdicts = new Map<Destination, boolean>();
  /** The files that the line may run, or take names from. */
  readonly #actedOn = new Set<string>();

  /** `$_` stands for the last word of the command before. */
  readonly #reusesWords: boolean;

  constructor(private readonly line: ShellLine) {
    this.#reusesWords = line.commands.some(({ words }) => words.some(({ written }) => /\$\{?_\b/.test(written)));
    for (const command of line.commands) {
      const { kind } = command.output;
      if (this.takesText(command) && (kind === "caller" || command.program === "tee" || this.#endsInText(command)))
        continue;
      for (const word of command.words) if (!command.passedOn.has(word)) this.#actedOn.add(fileIn(word.text));
    }
    for (const { operator, target } of line.redirections) if (operator === "<") this.#actedOn.add(fileIn(target.text));
  }

  takesText(command: SimpleCommand): boolean {
    const { program, words, passedOn } = command;
    if (this.line.defined.has(program) || words.some(({ text }) => TAKES_NAMES.test(text))) return false;
    if (parametersOf(command)) return true;
    // What a launcher runs is a command of the line too, and is asked in its turn.
    if (passedOn.size > 0) return program !== "xargs" && program !== "find";
    return (
      handlesText(actionOf(command)[0]) || printsItsWords(program) || words.some(({ text }) => TAKES_A_TEXT.test(text))
    );
  }

  /** Whether anything may act on what the command prints. */
  isActedOn(command: SimpleCommand): boolean {
    const { program, words, output } = command;
    if (this.#reusesWords && printsItsWords(program)) return true;
    const parameters = parametersOf(command);
    if (parameters?.has("value") && this.#isFileActedOn(parameters.get("path")?.text ?? "")) return true;
    if (program === "tee" && words.slice(1).some(({ text }) => text.includes("$(") || this.#isFileActedOn(text)))
      return true;
    let verdict = this.#verdicts.get(output);
    if (verdict === undefined) {
      if (output.kind === "pipe")
        verdict = output.readers.length === 0 || output.readers.some((reader) => this.#actsOnInput(reader));
      else if (output.kind === "file") verdict = this.#isFileActedOn(output.path);
      else verdict = output.kind === "substitution" && !output.isKnown;
      this.#verdicts.set(output, verdict);
    }
    return verdict;
  }

  #actsOnInput(reader: SimpleCommand): boolean {
    return !this.takesText(reader) || this.isActedOn(reader);
  }

  #isFileActedOn(path: string): boolean {
    return !path.startsWith("-") && path !== "/dev/null" && this.#actedOn.has(fileIn(path));
  }

  /** Without asking about files, which is what is being worked out. */
  #endsInText({ output }: SimpleCommand): boolean {
    if (output.kind === "file") return output.path === "/dev/null";
    if (output.kind !== "pipe" || output.readers.length !== 1) return output.kind === "caller";
    return output.readers.every((reader) => this.takesText(reader) && this.#endsInText(reader));
  }
}

const fileIn = (word: string) => programOf(word.slice(word.lastIndexOf("=") + 1));
