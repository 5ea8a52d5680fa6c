import type { SyntaxNode, WordPart } from "unbash";
import type { Allowance } from "./allowance";
import type { ShellWord } from "./line";

/** Stands where the shell splits a word. A line that holds one is refused. */
export const SPLIT = "\0";
const UNKNOWN_OUTPUT = "$(…)";
const INNERMOST_LIST = /\{([^{},]*,[^{}]*)\}/;

interface Expandable {
  readonly text: string;
  readonly value?: string;
  readonly parts?: readonly WordPart[] | undefined;
}

/** Expands words as far as the line itself decides them. A variable keeps every value that it was ever given. */
export class Words {
  readonly #variables = new Map<string, Set<string>>();

  constructor(
    private readonly allowance: Allowance,
    /** Reads the commands within a part, and gives their output if the line spells it out. */
    private readonly run: (part: SyntaxNode) => string | undefined,
  ) {}

  assign(name: string, values: readonly string[], isAppended = false): void {
    const known = this.#variables.get(name) ?? new Set();
    for (const value of isAppended && known.size > 0 ? this.#joined([...known], values) : values) known.add(value);
    this.#variables.set(name, known);
  }

  /** As a command's argument, which the shell splits. */
  expand(word: Expandable): ShellWord[] {
    const isGlob = word.parts?.some((part) => part.type === "Glob" && part.kind !== "bracket") ?? false;
    const hasExpansions = word.parts !== undefined && /[$`{]|[<>]\(/.test(word.text);
    return this.values(word, false)
      .flatMap((value) => (value.includes(SPLIT) ? value.split(SPLIT).filter(Boolean) : value))
      .map((text) => ({ text, written: hasExpansions && !isWindowsPath(word) ? text : word.text, isGlob }));
  }

  values({ text, value = text, parts }: Expandable, isQuoted = true): string[] {
    return parts ? this.#ofParts(parts, isQuoted) : [value];
  }

  #ofParts(parts: readonly WordPart[], isQuoted: boolean): string[] {
    let values = [""];
    this.allowance.deeper(() => {
      for (const part of parts) values = this.#joined(values, this.#ofPart(part, isQuoted));
    });
    return values;
  }

  #joined(heads: readonly string[], tails: readonly string[]): string[] {
    const isSole = heads.length === 1 && tails.length === 1;
    return heads.flatMap((head) =>
      tails.map((tail) => {
        this.allowance.spend(isSole ? tail.length : head.length + tail.length + 1);
        return head + tail;
      }),
    );
  }

  #ofPart(part: WordPart, isQuoted: boolean): readonly string[] {
    const split = (values: string[]) => (isQuoted ? values : values.map((value) => value.replace(/\s+/g, SPLIT)));
    switch (part.type) {
      case "Literal":
      case "SingleQuoted":
      case "AnsiCQuoted":
        return [part.value];
      case "DoubleQuoted":
      case "LocaleString":
        return this.#ofParts(part.parts, true);
      case "SimpleExpansion":
        return split([...(this.#variables.get(part.text.slice(1)) ?? [part.text])]);
      case "ParameterExpansion": {
        const known = [...(this.#variables.get(part.parameter) ?? [`\${${part.parameter}}`])];
        const { index, operation } = part;
        if (index) this.run(index);
        if (operation?.type === "Default") return split([...known, ...this.values(operation.operand)]);
        if (operation) this.run(operation);
        return split(known);
      }
      case "CommandExpansion":
        return split([this.run(part)?.trimEnd() ?? UNKNOWN_OUTPUT]);
      case "ProcessSubstitution":
        this.run(part);
        return [UNKNOWN_OUTPUT];
      case "BraceExpansion":
        this.run(part);
        return this.#alternatives(part.parts ? part.text.replace(/["']/g, "") : part.text);
      default:
        this.run(part);
        return [part.text];
    }
  }

  /** `{a,b{c,d}}` gives `a`, `bc` and `bd`. A range stays as it is written. */
  #alternatives(braces: string): string[] {
    const done = new Set<string>();
    const open = [braces];
    for (const text of open) {
      const list = INNERMOST_LIST.exec(text);
      if (!list) done.add(text);
      else {
        const [before, after] = [text.slice(0, list.index), text.slice(list.index + list[0].length)];
        for (const item of (list[1] as string).split(",")) {
          this.allowance.spend(before.length + item.length + after.length + 1);
          open.push(before + item + after);
        }
      }
    }
    return [...done];
  }
}

/** Such as `$HOME\.ssh`, whose backslash is no escape where it is meant to run. */
function isWindowsPath({ text }: Expandable): boolean {
  return /\\[\w.]/.test(text) && !/`|[$<>]\(/.test(text);
}

export function plainWord(text: string): ShellWord {
  return { text, written: text, isGlob: false };
}
