import type { SensitiveFileGuardOptions } from "@/lib/contracts/hooks/patterns/sensitive-file-guard";
import { escapeRegex } from "@/lib/engine/regex";
import { unescapeText } from "@/lib/engine/text/escapes";
import { foldPath, originalOf, PathPattern, WILDCARD, withoutTrailingDots } from "./path-pattern";

// What ends a path in a command, a URL or a sentence. A colon also ends a drive, a host and a Windows stream.
const BETWEEN_PATHS = /[\s\p{Cc};|&<>(){}[\]=,:#@!$+"'`“”‘’]+/u;
// A run is bounded for the sake of the stack, but takes in the remaining bytes of its last character.
const PERCENT_ESCAPES = /(?:%[\da-f]{2}){1,64}(?:%[89ab][\da-f]){0,3}/gi;
const ENDINGS_IN_BRACES = /\.\{(\w{1,20}(?:,\w{1,20}){1,40})\}/g;
const MAX_PERCENT_LAYERS = 3;
const DISGUISE = /[%\\"'[\u0080-\uffff]/;
/** How the shells of Windows escape a character. */
const WINDOWS_ESCAPE = /[`^](?<=[\w.].)\w/;
const mayBeDisguised = (text: string) =>
  DISGUISE.test(text) ||
  text.includes(".{") ||
  ((text.includes("`") || text.includes("^")) && WINDOWS_ESCAPE.test(text));

export interface Hit {
  readonly pattern: string;
  /** The file or folder that matched, folded. */
  readonly name: string;
  /** It stands in a command line that could not be parsed. */
  readonly isInDoubt?: boolean;
}

/** Finds the names of protected files in a text, however they are spelled and whatever the text does with them. */
export class ListedFiles {
  readonly #patterns: PathPattern[];
  readonly #exceptions: PathPattern[];
  readonly #byName: PathPattern[];
  readonly #suspect: RegExp;

  constructor({ patterns, except }: SensitiveFileGuardOptions) {
    this.#patterns = patterns.map((source) => new PathPattern(source));
    this.#exceptions = except.map((source) => new PathPattern(source, true));
    this.#byName = this.#patterns.filter(({ source }) => !source.startsWith("*"));
    this.#suspect = new RegExp(
      [...this.#patterns.map(({ literal }) => escapeRegex(literal)), WILDCARD.source].join("|"),
    );
  }

  /** A quick look. False promises that nothing is found in the text, nor in any part of it. */
  mayBeIn(text: string): boolean {
    if (!mayBeDisguised(text)) return this.#suspect.test(text.toLowerCase());
    return readingsOf(text).some((reading) => this.#suspect.test(reading));
  }

  /** As a line, which may be one path with spaces in it, or as any word. */
  anywhereIn(text: string): Hit | undefined {
    for (const reading of readingsOf(text)) {
      if (!this.#suspect.test(reading)) continue;
      const lines = reading.split("\n");
      let found: Hit | undefined;
      for (const line of lines) found ??= this.#match(line.trim(), lines.length > 1 && !line.includes("/"));
      for (const word of found ? [] : new Set(reading.split(BETWEEN_PATHS))) {
        found ??= this.#match(word, !word.includes("/"));
        if (word.includes("?")) found ??= this.#match(word.slice(0, word.indexOf("?")), !word.includes("/"));
      }
      if (found) return found;
    }
    return undefined;
  }

  /** With the whole text as one path, such as `Copy of server.pem`. */
  asPath(text: string): Hit | undefined {
    return text.trim().includes("\n")
      ? undefined
      : firstOf(readingsOf(text), (path) => this.#match(path.trim(), false));
  }

  /** Whether an entry names this very word, and not only its ending. */
  hasByName(word: string): boolean {
    return this.#byName.some((pattern) => pattern.matches([word.toLowerCase()], true));
  }

  #match(path: string, isLoneWord: boolean): Hit | undefined {
    if (!this.#suspect.test(path)) return undefined;
    const written = path
      .split(/[/:]/)
      .map(withoutTrailingDots)
      .filter((name) => name !== "" && name !== ".");
    const resolved = written.includes("..") ? resolveParents(written) : written;
    if (this.#isExcepted(path, resolved)) return undefined;

    const patterns = WILDCARD.test(path)
      ? this.#patterns
      : this.#patterns.filter(({ literal }) => path.includes(literal));
    return firstOf(new Set([written, resolved]), (names) => {
      const originals = names.map(originalOf);
      const readings = originals.some((name, index) => name !== names[index]) ? [names, originals] : [names];
      return firstOf(readings, (reading) =>
        firstOf(patterns, (pattern) => {
          const end = pattern.endIn(reading, isLoneWord);
          return end === -1 ? undefined : { pattern: pattern.source, name: names[end - 1] ?? "" };
        }),
      );
    });
  }

  /** A wildcard may stand for other files too, and what follows `?`, `#` or `:` is not always part of the name. */
  #isExcepted(path: string, names: readonly string[]): boolean {
    if (!this.#exceptions.some((pattern) => pattern.matches(names, false))) return false;
    return !/[*?#:\0]/.test(path.replace(/^(?:[a-z]:|file:)/, ""));
  }
}

export function firstOf<Item, Found>(
  items: Iterable<Item>,
  find: (item: Item) => Found | undefined,
): Found | undefined {
  for (const item of items) {
    const found = find(item);
    if (found) return found;
  }
  return undefined;
}

/** The text as a file system, a URL parser, a JSON parser and a shell might each read it, in lower case. */
function readingsOf(text: string): string[] {
  if (!mayBeDisguised(text)) return [text.toLowerCase()];
  const decodings = new Set([text, unescapeText(text)]);
  for (let layer = 0, decoded = text; layer < MAX_PERCENT_LAYERS && decoded.includes("%"); layer++) {
    decoded = decoded.replace(PERCENT_ESCAPES, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
    decodings.add(decoded);
  }
  const readings = [...decodings].flatMap((decoded) => {
    const plain = /[\u0080-\uffff]/.test(decoded) ? foldPath(decoded) : decoded.toLowerCase();
    const listed = plain.replace(ENDINGS_IN_BRACES, (_all, endings: string) => `.${endings.replaceAll(",", " .")}`);
    return [listed.replaceAll("\\", "/"), joinStrings(plain).replace(/[\\"'[\]^`]/g, "")];
  });
  return [...new Set(readings)];
}

/** `"a" + "b"` becomes `"ab"`. */
export function joinStrings(code: string): string {
  return code.replace(/(?<=[\w.])(["']) ?\+ ?\1(?=[\w.])/g, "");
}

function resolveParents(names: readonly string[]): string[] {
  const resolved: string[] = [];
  for (const name of names) {
    if (name === "..") resolved.pop();
    else resolved.push(name);
  }
  return resolved;
}
