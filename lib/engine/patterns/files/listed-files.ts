import type { SensitiveFileGuardOptions } from "@/lib/contracts/hooks/patterns/sensitive-file-guard";
import { escapeRegex } from "@/lib/engine/regex";
import { originalOf, PathPattern, withoutTrailingDots } from "./path-pattern";
import { mayBeDisguised, readingsOf } from "./readings";

// What ends a path in a command, a URL or a sentence. A colon also ends a drive, a host and a Windows stream.
const BETWEEN_PATHS = /[\s\p{Cc};|&<>(){}[\]=,:#@!$+"'`“”‘’]+/u;
const MAX_PART_LENGTH = 255;
const MAX_NEAR_MISSES = 100_000;

export class TooManyNames extends Error {
  constructor() {
    super(`The call holds more than ${MAX_NEAR_MISSES} names that resemble those of sensitive files`);
  }
}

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
  readonly #literals: RegExp;
  readonly #wildcards: RegExp;
  /** For each pattern, what a path must hold to match it. */
  readonly #signs: RegExp[];
  #nearMisses = 0;
  /** Several readers in turn ask about the same text. */
  #last: { text: string; readings: string[] } | undefined;

  constructor({ patterns, except }: SensitiveFileGuardOptions) {
    this.#patterns = patterns.map((source) => new PathPattern(source));
    this.#exceptions = except.map((source) => new PathPattern(source, true));
    this.#byName = this.#patterns.filter(({ source }) => !source.startsWith("*"));
    this.#literals = new RegExp(this.#patterns.map(({ literal }) => escapeRegex(literal)).join("|"));
    this.#wildcards = new RegExp(this.#patterns.map(({ wildcards }) => wildcards).join("|"));
    this.#signs = this.#patterns.map(({ literal, wildcards }) => new RegExp(`${escapeRegex(literal)}|${wildcards}`));
  }

  /** Bounds the work on one call, and keeps nothing of it. Throws `TooManyNames`. */
  forOneCall<Result>(judge: () => Result): Result {
    try {
      return judge();
    } finally {
      this.#nearMisses = 0;
      this.#last = undefined;
    }
  }

  /** A quick look. False promises that nothing is found in the text, nor in any part of it. */
  mayBeIn(text: string): boolean {
    if (!mayBeDisguised(text)) return this.#isSuspect(text.toLowerCase());
    return this.#suspectReadings(text).length > 0;
  }

  /** As a line, which may be one path with spaces in it, or as any word. */
  anywhereIn(text: string): Hit | undefined {
    for (const reading of this.#suspectReadings(text)) {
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
      : firstOf(this.#suspectReadings(text), (path) => this.#match(path.trim(), false));
  }

  /** A path that is given in parts, such as `/etc` and `shadow`, of which none is listed by itself. */
  acrossParts(parts: readonly string[]): Hit | undefined {
    if (parts.length < 2 || parts.some((part) => part.length > MAX_PART_LENGTH)) return undefined;
    const hit = this.asPath(parts.join("/"));
    return hit && !parts.some((part) => this.anywhereIn(part)) ? hit : undefined;
  }

  /** Whether an entry names this very word, and not only its ending. */
  hasByName(word: string): boolean {
    return this.#byName.some((pattern) => pattern.matches([word.toLowerCase()], true));
  }

  #suspectReadings(text: string): readonly string[] {
    if (this.#last?.text === text) return this.#last.readings;
    const readings = readingsOf(text).filter((reading) => this.#isSuspect(reading));
    if (readings.length > 0) this.#last = { text, readings };
    return readings;
  }

  #isSuspect(reading: string): boolean {
    if (this.#literals.test(reading)) return true;
    return (reading.includes("*") || reading.includes("?")) && this.#wildcards.test(reading);
  }

  #match(path: string, isLoneWord: boolean): Hit | undefined {
    if (!this.#isSuspect(path)) return undefined;
    const written = path
      .split(/[/:]/)
      .map(withoutTrailingDots)
      .filter((name) => name !== "" && name !== ".");
    if ((this.#nearMisses += 1 + written.length / 8) > MAX_NEAR_MISSES) throw new TooManyNames();
    const resolved = written.includes("..") ? resolveParents(written) : written;
    if (this.#isExcepted(path, resolved)) return undefined;

    const patterns = this.#patterns.filter((_pattern, index) => this.#signs[index]?.test(path));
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

function resolveParents(names: readonly string[]): string[] {
  const resolved: string[] = [];
  for (const name of names) {
    if (name === "..") resolved.pop();
    else resolved.push(name);
  }
  return resolved;
}
