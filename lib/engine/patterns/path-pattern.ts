import { compileGlob } from "./glob";

/** A name with a shell wildcard after at least three characters, as in `.en*` or `id_rs?`. */
export const WILDCARD = /[^\s*?/]{3}[*?]/;

/** One form for all the spellings of a name. Patterns and paths must both take it, or they would never meet. */
export function foldPath(text: string): string {
  const lower = text
    .replace(/[\u00ad\u200b-\u200f\u2060\ufeff]/g, "")
    .normalize("NFKC")
    .toLowerCase();
  // Lower case alone keeps ß from ss, and writes a sigma by its place in the word.
  return lower.toUpperCase().toLowerCase().replaceAll("ς", "σ").normalize("NFKC");
}

/** Windows ignores dots and spaces at the end of a name, and a sentence may end right after one. */
export function withoutTrailingDots(name: string): string {
  let end = name.length;
  while (name[end - 1] === "." || name[end - 1] === " ") end--;
  return end === 0 ? name : name.slice(0, end);
}

/** One entry of the file guard's list. It is given folded paths, split into names. */
export class PathPattern {
  /** Text that every matching path holds, unless the path has a wildcard of its own. */
  readonly literal: string;
  readonly #isFolder: boolean;
  readonly #isHidden: boolean;
  /** Runs of adjacent names. Any folders may lie between one run and the next. */
  readonly #runs: ((name: string) => boolean)[][];

  constructor(readonly source: string) {
    const path = foldPath(source).replaceAll("\\", "/");
    const names = path
      .split(/[/:]/)
      .filter((name) => name !== "" && name !== "." && name !== "~")
      // Without its dot, `*.` would list every file.
      .map((name) => (/^[*. ]+$/.test(name) ? name : withoutTrailingDots(name)));
    this.literal = names
      .join("/")
      .split(/[\s/:*'"`[\]]/)
      .reduce((longest, part) => (part.length > longest.length && part !== "~" ? part : longest), "");
    this.#isFolder = path.endsWith("/") || path.endsWith("/**");
    this.#isHidden = path.startsWith(".");
    this.#runs = `/${names.join("/")}/`
      .split(/\/\*\*(?=\/)/)
      .map((run) => run.split("/").filter(Boolean).map(compileName))
      .filter((run) => run.length > 0);
  }

  /** `isLoneWord`: the path is one word of a longer text, which a folder such as `secrets/` should not match. */
  matches(names: readonly string[], isLoneWord: boolean): boolean {
    if (isLoneWord && this.#isFolder && !this.#isHidden) return false;
    let at = 0;
    for (const run of this.#runs) {
      while (at + run.length <= names.length && !run.every((test, index) => test(names[at + index] as string))) at++;
      if ((at += run.length) > names.length) return false;
    }
    return true;
  }
}

function compileName(pattern: string): (name: string) => boolean {
  const matches = compileGlob(pattern);
  return (name) => matches(name) || (name.length <= 64 && WILDCARD.test(name) && couldExpandTo(name, pattern));
}

/** Whether a shell could expand a wildcard in the input to a name that the pattern lists. */
function couldExpandTo(wildcard: string, pattern: string): boolean {
  if (pattern.startsWith("*.")) return couldExpandTo(wildcard.slice(wildcard.lastIndexOf(".")), pattern.slice(1));
  // A broad one, such as `*` or `*ssh*`, names nothing in particular.
  if (wildcard.search(/[*?]/) < 3) return false;
  const star = wildcard.indexOf("*");
  const head = star === -1 ? wildcard : wildcard.slice(0, star);
  const fitsHead =
    head.length <= pattern.length && [...head].every((char, index) => char === "?" || char === pattern[index]);
  if (!fitsHead || star === -1) return fitsHead && head.length === pattern.length;
  return compileGlob(wildcard.slice(star).replaceAll("?", "*"))(pattern.slice(star));
}
