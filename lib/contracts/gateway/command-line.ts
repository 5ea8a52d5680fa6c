import { parse, type Word } from "unbash";

export interface CommandLine {
  readonly command: string;
  readonly args: string[];
  /** What the line sets before the program's name. */
  readonly env: Record<string, string>;
  /** False when the whole text could also be the path of one program, with spaces in it. */
  readonly isCertain: boolean;
}

/** A backslash that parts the folders of a Windows path, not one that escapes. */
const WINDOWS_PATH = /(?:^|[\s"=])(?:[A-Za-z]:|\.{1,2})\\/;
const SECRET_REFERENCE = /\$\{secret:\w+\}/g;

type WordPart = NonNullable<Word["parts"]>[number];

function isExpanded(part: WordPart): boolean {
  if (part.type === "DoubleQuoted") return part.parts.some(isExpanded);
  const isText = ["Literal", "SingleQuoted", "AnsiCQuoted"].includes(part.type);
  return !isText && part.text.replace(SECRET_REFERENCE, "") !== "";
}

/**
 * A command line's words as a shell reads them. Undefined for a lone program, and the reason for a line that only a
 * shell could run.
 */
export function splitCommandLine(text: string): CommandLine | string | undefined {
  // A one-line field turns the break after a backslash into a space.
  const line = text.trim().replace(/(?<=\s)\\\s/g, " ");
  if (!/[\s"']/.test(line)) return undefined;
  const script = parse(WINDOWS_PATH.test(line) ? line.replace(/\\/g, "\\\\") : line);
  if (script.errors?.length) return "A quote or a bracket in it is not closed.";
  const [statement, ...more] = script.commands;
  const simple = statement?.command;
  if (simple?.type !== "Command" || !simple.name || more.length > 0) return "It holds several commands, or none.";
  const words = simple.suffix.filter((each) => each.type === "Word");
  const assignments = simple.prefix.filter((each) => each.type === "Assignment");
  if (words.length + assignments.length < simple.suffix.length + simple.prefix.length) {
    return "It redirects its input or output.";
  }
  const values = assignments.flatMap(({ value }) => (value?.type === "Word" ? value : []));
  const filledIn = [...values, simple.name, ...words].find(
    (word) => /^~/.test(word.text) || word.parts?.some(isExpanded),
  );
  if (filledIn) return `Nothing would fill in ${filledIn.text}.`;

  const command = simple.name.value;
  const args = words.map(({ value }) => value);
  const env = Object.fromEntries(
    assignments.map(({ name = "", value }) => [name, value?.type === "Word" ? value.value : ""]),
  );
  const mayBeOnePath = /[\\/]/.test(command) && line.startsWith(`${command} `) && !/\s["'/-]|\s[A-Za-z]:\\/.test(line);
  return { command, args, env, isCertain: !mayBeOnePath };
}
