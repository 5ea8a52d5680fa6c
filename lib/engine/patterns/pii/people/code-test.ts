const WINDOW = 160;
const SIGNS_OF_CODE =
  /[{}]|`\w|=>|[=!]=| = |\w=[\w"]|\w\(|;\r?\n|\/\*|\*\/|^\s?\s?\s?\s?\s?(?:\*|\/\/) |[a-z]{2}[A-Z][a-z]|\]\(|--[a-z]|\b(?:INFO|WARN|ERROR|DEBUG)\b/gm;

/** Says whether an offset stands in source code, a log or writing about them, where names are mostly those of things. */
export function codeTest(text: string): (offset: number) => boolean {
  const counts = new Map<number, number>();
  const countIn = (window: number) => {
    let count = counts.get(window);
    if (count === undefined) {
      count = window < 0 ? 0 : (text.slice(window * WINDOW, (window + 1) * WINDOW).match(SIGNS_OF_CODE)?.length ?? 0);
      counts.set(window, count);
    }
    return count;
  };
  return (offset) => {
    const window = Math.floor(offset / WINDOW);
    return countIn(window - 1) + countIn(window) + countIn(window + 1) >= 3;
  };
}
