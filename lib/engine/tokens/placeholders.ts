const WORD_CHARACTER = /[\p{L}\p{N}]/u;
/** Such a placeholder says by itself where it starts and ends. */
const BRACKETED = /^[[<({].*\p{L}.*[\]>)}]$/su;

/** Placeholders to look for in a call. */
export class Placeholders {
  /** A quick look. False promises that a text holds none, even with backslashes in it. */
  readonly mayBeIn: (text: string) => boolean;

  constructor(private readonly all: readonly string[]) {
    const cores = [...new Set(all.map((each) => each.match(/[A-Za-z]{3,}/g)?.at(-1) ?? each.trim().charAt(0)))];
    this.mayBeIn = (text) => cores.some((core) => text.includes(core));
  }

  in(text: string): string[] {
    return this.all.filter((placeholder) => standsIn(text, placeholder.trim()));
  }
}

/** One such as `***` or `hidden` counts only where it is not part of a longer word or run. */
function standsIn(text: string, placeholder: string): boolean {
  if (BRACKETED.test(placeholder)) return text.includes(placeholder);
  const isJoined = (char: string) => WORD_CHARACTER.test(char) || char === placeholder.charAt(0);
  for (let at = text.indexOf(placeholder); at !== -1; at = text.indexOf(placeholder, at + placeholder.length)) {
    if (!isJoined(text.charAt(at - 1)) && !isJoined(text.charAt(at + placeholder.length))) return true;
  }
  return false;
}
