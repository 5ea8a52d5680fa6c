import { forEachChild, parse, type Assignment, type Command, type Pipeline, type SyntaxNode } from "unbash";
import type { Redirection as RedirectionNode } from "unbash";
import { type Allowance, UnreadableLine } from "./allowance";
import { launchesOf } from "./launchers";
import type { Destination, Redirection, ShellLine, ShellWord, SimpleCommand, Streams } from "./line";
import { programOf } from "./options";
import { plainWord, SPLIT, Words } from "./words";

const MAX_PIPELINE_LENGTH = 100;
const WORK_OF_A_COMMAND = 20;
const CAPTURED: Streams = { output: { kind: "substitution", isKnown: false } };

/** Walks the syntax of one line, and of the scripts within it. Throws `UnreadableLine`. */
export class Reader implements ShellLine {
  readonly commands: SimpleCommand[] = [];
  readonly redirections: Redirection[] = [];
  readonly otherWords: ShellWord[] = [];
  readonly defined = new Set<string>();
  readonly #allowance: Allowance;
  readonly #words: Words;

  constructor(source: string, allowance: Allowance) {
    this.#allowance = allowance;
    this.#words = new Words(this.#allowance, (part) => this.#substitute(part));
    this.#read(source, { output: { kind: "caller" } });
  }

  #read(source: string, streams: Streams): void {
    if (source.includes(SPLIT)) throw new UnreadableLine("It holds a null character");
    this.#allowance.spendOnParsing(source);
    this.#visit(parse(source), streams);
  }

  #visit(node: SyntaxNode, streams: Streams): void {
    if (node.type === "Script" && node.errors?.[0]) throw new UnreadableLine("Its syntax is not that of sh or Bash");
    if (node.type === "Function") this.defined.add(programOf(node.name.value));
    this.#allowance.deeper(() => {
      switch (node.type) {
        case "Command":
          return this.#simple(node, streams);
        case "Pipeline":
          return this.#pipeline(node, streams);
        case "Redirected":
          return this.#visit(node.command, this.#redirect(node.redirects, streams));
        case "Function":
          // Where its output goes is decided where it is called.
          return this.#visit(node.body, CAPTURED);
        case "For":
        case "Select":
          this.#set(node.name.value, node.wordlist?.flatMap((word) => this.#words.expand(word)) ?? []);
          return this.#visit(node.body, streams);
        case "Word":
          return this.#words.expand(node).forEach((word) => this.otherWords.push(word));
        case "CommandExpansion":
        case "ProcessSubstitution":
        case "ArithmeticCommandExpansion":
          return void this.#substitute(node);
        default:
          forEachChild(node, (child) => this.#visit(child, streams));
      }
    });
  }

  #substitute(part: SyntaxNode): string | undefined {
    if (!("script" in part)) return void this.#visit(part, CAPTURED);
    this.#allowance.spendOnParsing(part.text);
    if (!part.script) throw new UnreadableLine("It nests too deeply");
    const output = { kind: "substitution" as const, isKnown: false };
    const [statement, second] = part.script.commands;
    this.#visit(part.script, { output });
    const last = this.commands.at(-1);
    const isSole = part.type === "CommandExpansion" && !second && statement?.command.type === "Command";
    const text = isSole && last?.output === output ? spelledOutput(last) : undefined;
    output.isKnown = text !== undefined;
    return text;
  }

  #pipeline({ commands: stages }: Pipeline, streams: Streams): void {
    if (stages.length > MAX_PIPELINE_LENGTH) throw new UnreadableLine("It has too long a pipeline");
    let { input } = streams;
    let readers: SimpleCommand[] = [];
    stages.forEach((stage, index) => {
      const first = this.commands.length;
      const pipe = { kind: "pipe" as const, readers: [] };
      this.#visit(stage, { input, output: index === stages.length - 1 ? streams.output : pipe });
      for (const command of this.commands.slice(first)) readers.push(command);
      readers = pipe.readers;
      const last = this.commands.at(-1);
      const text = stage.type === "Command" && last?.output === pipe ? spelledOutput(last) : undefined;
      input = text === undefined ? undefined : { text };
    });
  }

  #simple({ name, prefix, args, redirects }: Command, streams: Streams): void {
    const words = [...(name ? [name] : []), ...args].flatMap((word) =>
      word.type === "Word" ? this.#words.expand(word) : this.#assign(word, `${word.name}=`),
    );
    for (const item of prefix) if (item.type === "Assignment") this.#assign(item);
    this.#run(words, this.#redirect(redirects, streams));
  }

  #assign({ name, value, append, index }: Assignment, head = ""): ShellWord[] {
    if (index) this.#visit(index, CAPTURED);
    const values =
      value.type === "Word"
        ? this.#words
            .values(value)
            .map((text) => ({ ...plainWord(text), ...(!value.parts && { written: value.text }) }))
        : value.elements.flatMap((word) => this.#words.expand(word));
    this.#set(name, values, append && value.type === "Word");
    return values.map(({ text }) => plainWord(head + text));
  }

  #set(name: string, values: readonly ShellWord[], isAppended?: boolean): void {
    for (const value of values) this.otherWords.push(value);
    if (values.length > 0) this.#words.assign(name, textsOf(values), isAppended);
  }

  #redirect(redirects: readonly RedirectionNode[], { input, output }: Streams): Streams {
    const texts: string[][] = [];
    for (const redirect of redirects) {
      if (redirect.type === "HereDoc") texts.push(this.#words.values(redirect.body));
      else if (!redirect.target) throw new UnreadableLine("A redirection has no target");
      else if (redirect.type === "HereString") texts.push(this.#words.values(redirect.target));
      else {
        const { operator, descriptor } = redirect;
        const isOutput = /^&?>/.test(operator) && (!descriptor || ("value" in descriptor && descriptor.value === 1));
        for (const target of this.#words.expand(redirect.target)) {
          if (operator.endsWith("&") && /^\d*-?$/.test(target.text)) continue;
          this.redirections.push({ operator, target });
          if (isOutput) output = destinationOf(target, output);
        }
      }
    }
    return { input: texts.length > 0 ? { text: texts.flat().join("\n") } : input, output };
  }

  #run(words: readonly ShellWord[], streams: Streams): void {
    if (!words[0]) return;
    this.#allowance.spend(words.length + WORK_OF_A_COMMAND);
    const program = programOf(words[0].text);
    const launches = launchesOf(program, words);
    const passedOn = new Set(launches.flatMap((launch) => (launch.kind === "input" ? [] : launch.words)));
    this.commands.push({ program, words, passedOn, ...streams });
    if (program === "alias") for (const text of textsOf(words)) this.defined.add(text.split("=", 1).join());

    for (const launch of launches) {
      this.#allowance.deeper(() => {
        if (launch.kind === "command") this.#run(launch.words, streams);
        else if (launch.kind === "input") this.#read(streams.input?.text ?? "", { output: streams.output });
        else {
          launch.parameters?.forEach(({ text }, number) => {
            for (const name of number > 0 ? [String(number), "@", "*"] : ["0"]) this.#words.assign(name, [text]);
          });
          this.#read(launch.text, streams);
        }
      });
    }
  }
}

const textsOf = (words: readonly ShellWord[]) => words.map(({ text }) => text);

function destinationOf({ text }: ShellWord, inherited: Destination): Destination {
  if (text.includes("$(")) return CAPTURED.output;
  return /^\/dev\/(?:stdout|fd\/)/.test(text) ? inherited : { kind: "file", path: text };
}

/** What `echo`, a `printf` without a format or a `cat` of a here-document prints. */
function spelledOutput({ program, words, input }: SimpleCommand): string | undefined {
  const operands = textsOf(words.slice(1));
  if (program === "cat") return operands.length === 0 ? input?.text : undefined;
  if (program === "echo") return operands.slice(/^-[neE]+$/.test(operands[0] ?? "") ? 1 : 0).join(" ");
  const [format, ...values] = operands;
  if (program !== "printf" || format === undefined) return undefined;
  if (/^%s(?:\\n)?$/.test(format)) return values.join(format === "%s" ? "" : "\n");
  return format.includes("%") || values.length > 0 ? undefined : format.replaceAll("\\n", "\n");
}
