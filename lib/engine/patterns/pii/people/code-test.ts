const WINDOW = 160;
const SIGNS_OF_CODE =
  /[{}]|`\w|=>|[=!]=| = |\w=[\w"]|\w\(|;\r?\n|\/\*|\*\/|^\s?\s?\s?\s?\s?(?:\*|\/\/) |[a-z]{2}[A-Z][a-z]|\]\(|--[a-z]|\b(?:INFO|WARN|ERROR|DEBUG)\b/gm;

/** `reach` is how many windows of text are looked at on each side. */
export type CodeTest = (offset: number, reach?: number) => boolean;

/** Says whether an offset stands in source code, a log or writing about them, where names are mostly those of things. */
export function codeTest(text: string): CodeTest {
  const counts = new Map<number, number>();
  const countIn = (window: number) => {
    let count = counts.get(window);
    if (count === undefined) {
      count = window < 0 ? 0 : (text.slice(window * WINDOW, (window + 1) * WINDOW).match(SIGNS_OF_CODE)?.length ?? 0);
      counts.set(window, count);
    }
    return count;
  };
  return (offset, reach = 1) => {
    const window = Math.floor(offset / WINDOW);
    let count = 0;
    for (let at = window - reach; at <= window + reach && count < 3; at++) count += countIn(at);
    return count >= 3;
  };
}

const PROGRAM = /\b(?:const|let|var|import|export|def|function) [\w{]|=>|\);|^ ?\* |^\/\/ /m;

/** Stricter than `codeTest`, for which a dump of data counts too: this is a program, and a first name is an example. */
export const isInProgram = (text: string, offset: number) =>
  PROGRAM.test(text.slice(Math.max(0, offset - WINDOW), offset + WINDOW));
