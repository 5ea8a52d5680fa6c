/** The words of a pasted command line. Quotes group words; nothing is expanded. */
export function splitCommand(line: string): string[] {
  const words = line.replace(/\\\s/g, " ").match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}
