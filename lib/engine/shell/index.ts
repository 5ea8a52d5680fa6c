// Reads a command line as a shell would, without running any of it.
import { Allowance, UnreadableLine } from "./allowance";
import type { ShellReading } from "./line";
import { Reader } from "./reader";

export { Allowance } from "./allowance";
export type { Destination, ShellLine, ShellReading, ShellWord, SimpleCommand } from "./line";
export { argumentsOf, oneOf, programOf, type Argument } from "./options";

/** A line that is not wholly understood is not parsed. Give all the lines of one call the same `allowance`. */
export function readShell(source: string, allowance = new Allowance()): ShellReading {
  if (allowance.isSpent) return { isParsed: false, problem: "It comes after lines that were too much work" };
  try {
    const { commands, redirections, otherWords, defined } = new Reader(source, allowance);
    return { isParsed: true, commands, redirections, otherWords, defined };
  } catch (error) {
    if (error instanceof UnreadableLine) return { isParsed: false, problem: error.message };
    // The parser recurses without a limit on some forms.
    if (error instanceof RangeError) return { isParsed: false, problem: "It nests too deeply" };
    throw error;
  }
}

/** The text that a shell reads as this one word. It makes a line of a list of arguments. */
export function quoteWord(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
