import type { ShellWord } from "./line";

/** An option or an operand of a command. */
export interface Argument {
  /** `-m` or `--message`. Left out for an operand. */
  readonly option?: string;
  /** The operand or the option's value. */
  readonly value?: string;
  /** The word that holds the value, or else the option. */
  readonly word: ShellWord;
  readonly index: number;
}

/** Reads words as `getopt` does: `-am text`, `-mtext`, `--message=text`, and only operands after `--`. */
export function* argumentsOf(
  words: readonly ShellWord[],
  takesValue: (option: string) => boolean,
  from = 1,
): Generator<Argument> {
  let areOperands = false;
  for (let index = from; index < words.length; index++) {
    const word = words[index] as ShellWord;
    const { text } = word;
    const withValue = (option: string, attached?: string): Argument => {
      const next = attached === undefined ? words[++index] : undefined;
      return { option, value: attached ?? next?.text, word: next ?? word, index };
    };

    if (areOperands || !text.startsWith("-") || text === "-") yield { value: text, word, index };
    else if (text === "--") areOperands = true;
    else if (text.startsWith("--")) {
      const equals = text.indexOf("=");
      if (equals !== -1) yield withValue(text.slice(0, equals), text.slice(equals + 1));
      else yield takesValue(text) ? withValue(text) : { option: text, word, index };
    } else {
      for (let at = 1; at < text.length && /\w/.test(text.charAt(at)); at++) {
        const option = `-${text.charAt(at)}`;
        if (takesValue(option)) {
          yield withValue(option, text.slice(at + 1) || undefined);
          break;
        }
        yield { option, word, index };
      }
    }
  }
}

/** A test for the names in a list with spaces between them. */
export function oneOf(names: string): (name: string | undefined) => boolean {
  const set = new Set<string | undefined>(names.split(/\s+/).filter(Boolean));
  return (name) => set.has(name);
}

export function programOf(word: string): string {
  const name = word.slice(Math.max(word.lastIndexOf("/"), word.lastIndexOf("\\")) + 1).toLowerCase();
  return name.endsWith(".exe") ? name.slice(0, -4) : name;
}
