import { compileGlob } from "@/lib/engine/patterns/glob";
import { escapeRegex } from "@/lib/engine/regex";

/** A name with a shell wildcard after three characters or a dot and a letter, as in `id_rs?` or `.e*`. */
const WILDCARD = /(?:[^\s*?/]{3}|\.[a-z])[*?]/;

const MAX_WILDCARD_LENGTH = 64;

const BACKUP_ENDING = /(?<=.)(?:[ ._-]{1,3}(?:bak|bkp|backup|old|orig|save|copy|swp|tmp)\d{0,8}|\.\d{1,14}|[~-])$/;
const SSH_KEY_VARIANT = /^(id_(?:rsa|dsa|ecdsa|ed25519))[_-][\w-]*$/;

/** The name of which this one is a copy or a variant: `a.key` for `a.key.bak`, and `id_ecdsa` for `id_ecdsa_sk`. */
export function originalOf(name: string): string {
  if (name.length > 255) return name;
  return name.replace(BACKUP_ENDING, "").replace(BACKUP_ENDING, "").replace(SSH_KEY_VARIANT, "$1");
}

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

type NameTest = (name: string) => boolean;

/** One entry of the file guard's list. It is given folded paths, split into names. */
export class PathPattern {
  /** Text that every matching path holds, unless the path has a wildcard of its own. */
  readonly literal: string;
  /** The source of an expression for the wildcards that could stand for one of its names. */
  readonly wildcards: string;
  readonly #isFolder: boolean;
  readonly #isHidden: boolean;
  /** Runs of adjacent names. Any folders may lie between one run and the next. */
  readonly #runs: NameTest[][];

  /** `isException`: it must match the end of a path, and no wildcard in the path can stand for it. */
  constructor(
    readonly source: string,
    private readonly isException = false,
  ) {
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
    this.wildcards = `(?:${names.map(startsOf).join("|")})[*?]`;
    this.#isFolder = path.endsWith("/") || path.endsWith("/**");
    this.#isHidden = path.startsWith(".");
    this.#runs = `/${names.join("/")}/`
      .split(/\/\*\*(?=\/)/)
      .map((run) =>
        run
          .split("/")
          .filter(Boolean)
          .map(isException ? compileGlob : compileName),
      )
      .filter((run) => run.length > 0);
  }

  /** `isLoneWord`: the path is one word of a longer text, which a folder such as `secrets/` should not match. */
  matches(names: readonly string[], isLoneWord: boolean): boolean {
    return this.endIn(names, isLoneWord) !== -1;
  }

  /** The index after the last name that it matches, or -1. */
  endIn(names: readonly string[], isLoneWord: boolean): number {
    if (isLoneWord && this.#isFolder && !this.#isHidden) return -1;
    let at = 0;
    for (const run of this.#runs) {
      if (this.isException && !this.#isFolder && run === this.#runs.at(-1))
        at = Math.max(at, names.length - run.length);
      while (at + run.length <= names.length && !run.every((test, index) => test(names[at + index] as string))) at++;
      if ((at += run.length) > names.length) return -1;
    }
    return at;
  }
}

function compileName(pattern: string): NameTest {
  const matches = compileGlob(pattern);
  return (name) =>
    matches(name) || (name.length <= MAX_WILDCARD_LENGTH && WILDCARD.test(name) && couldExpandTo(name, pattern));
}

/** Matches each start of the name that `couldExpandTo` takes before a wildcard: `.p`, `.pg`, `.pgp` and so on. */
function startsOf(name: string): string {
  const isEnding = name.startsWith("*.");
  const [start = ""] = name.slice(isEnding ? 1 : 0, MAX_WILDCARD_LENGTH).split("*", 1);
  const least = !isEnding && start.startsWith(".") ? 2 : 3;
  if (start.length < least) return "(?!)";
  const rest = start.slice(least).split("");
  return escapeRegex(start.slice(0, least)) + rest.reduceRight((tail, char) => `(?:${escapeRegex(char)}${tail})?`, "");
}

/** Whether a shell could expand a wildcard in the input to a name that the pattern lists. */
function couldExpandTo(wildcard: string, pattern: string): boolean {
  if (pattern.startsWith("*.")) {
    const ending = wildcard.slice(wildcard.lastIndexOf("."));
    return ending.search(/[*?]/) >= 3 && couldExpandTo(ending, pattern.slice(1));
  }
  // A broad one, such as `*` or `*ssh*`, names nothing in particular.
  if (wildcard.search(/[*?]/) < (wildcard.startsWith(".") ? 2 : 3)) return false;
  const star = wildcard.indexOf("*");
  const head = star === -1 ? wildcard : wildcard.slice(0, star);
  const fitsHead =
    head.length <= pattern.length && [...head].every((char, index) => char === "?" || char === pattern[index]);
  if (!fitsHead || star === -1) return fitsHead && head.length === pattern.length;
  return compileGlob(wildcard.slice(star).replaceAll("?", "*"))(pattern.slice(star));
}
