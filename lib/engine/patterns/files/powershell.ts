import type { ShellWord, SimpleCommand } from "@/lib/engine/shell";

/** The parameters that each cmdlet takes by position. */
const POSITIONS = new Map([
  ["add-content", ["path", "value"]],
  ["set-content", ["path", "value"]],
  ["select-string", ["pattern", "path"]],
]);
const TAKES_A_VALUE = /^(?:path|value|pattern|encoding)$/;
const IS_A_SWITCH = /^(?:force|nonewline|simplematch|casesensitive|quiet)$/;

/** A cmdlet's words by parameter. Undefined for any other program, and for a list or a parameter that is not known. */
export function parametersOf({ program, words }: SimpleCommand): Map<string, ShellWord> | undefined {
  const positions = POSITIONS.get(program);
  if (!positions || words.some(({ written }) => /^,|,$|^@/.test(written))) return undefined;
  const parameters = new Map<string, ShellWord>();
  const unnamed: ShellWord[] = [];
  for (let index = 1; index < words.length; index++) {
    const word = words[index] as ShellWord;
    const name = /^-(.*)/.exec(word.written.toLowerCase())?.[1]?.replace("literalpath", "path");
    const value = words[index + 1];
    if (name === undefined) unnamed.push(word);
    else if (TAKES_A_VALUE.test(name) && value) {
      parameters.set(name, value);
      index++;
    } else if (!IS_A_SWITCH.test(name)) return undefined;
  }
  const free = positions.filter((name) => !parameters.has(name));
  if (unnamed.length > free.length) return undefined;
  unnamed.forEach((word, index) => parameters.set(free[index] as string, word));
  return parameters;
}
