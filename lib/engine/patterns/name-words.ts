/** The words of a tool's or an argument's name in lower case: `listOpen_issues` gives list, open and issues. */
export function wordsOfName(name: string): string[] {
  return (name.slice(-200).match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? []).map((word) => word.toLowerCase());
}
