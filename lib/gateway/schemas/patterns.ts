import { LRUCache } from "lru-cache";
import { RE2JS } from "re2js";

// A server's patterns run on RE2, in linear time. What RE2 cannot do, or would misread, is left unchecked.

/** Weights stand for the work of compiling, which is about 6 µs for each. */
const MAX_WEIGHT = { pattern: 20_000, schema: 60_000, cached: 1_000_000 };
const WEIGHT = { unicodeClass: 30, foldedClass: 1000 };
const TOO_LARGE = "it is too large to run safely";

const TOKEN = /\\[^]|\(\?<?[=!]|\{\d*,?\d*\}|\[:\^?[a-z]+:\]|[^]/g;
/** No range can begin or end at one of these, so a hyphen beside it is a hyphen. */
const CLASS_ESCAPE = /^\\[dDsSwW]$/;
const SPACES = String.raw`\s\v\xa0\x{1680}\x{2000}-\x{200a}\x{2028}\x{2029}\x{202f}\x{205f}\x{3000}\x{feff}`;
/** RE2's translation would take any other escaped letter for the letter itself. */
const KNOWN_ESCAPE = /^\\([^A-Za-z1-9]|[aAbBcdDEfnpPQrsStuvwWxzZ])$/;
const SURROGATE = /\\u[dD][89a-fA-F]/;

const compiled = new LRUCache<string, RE2JS>({
  maxSize: MAX_WEIGHT.cached,
  sizeCalculation: (regex) => regex.programSize(),
});

function problemWith(token: string, isInClass: boolean): string | undefined {
  if (/^\\[1-9k]$/.test(token)) return "it has a backreference";
  if (token.startsWith("\\")) return KNOWN_ESCAPE.test(token) ? undefined : `the escape ${token} is not known`;
  if (isInClass) return undefined;
  if (token.startsWith("(?")) return `it has a ${token.includes("<") ? "lookbehind" : "lookahead"}`;
  return token.startsWith("{,") ? `${token} has no one meaning` : undefined;
}

/** JavaScript's `\s` is wider than RE2's, and `\Z` is Python's name for the end. */
function inRe2(token: string, isInClass: boolean): string {
  if (token === "\\s") return isInClass ? SPACES : `[${SPACES}]`;
  if (isInClass) return token === "\\b" ? "\\x08" : token;
  return token === "\\S" ? `[^${SPACES}]` : token === "\\Z" ? "\\z" : token;
}

/** The pattern as RE2 must be given it, or why it cannot be. */
function translate(pattern: string): { source: string; weight: number } | string {
  if (pattern.length > MAX_WEIGHT.pattern) return TOO_LARGE;
  if (SURROGATE.test(pattern)) return "it names halves of surrogate pairs";
  const classWeight = /\(\?[a-z]*i/.test(pattern) && /\\[uxpP]|[^ -~]/.test(pattern) ? WEIGHT.foldedClass : 1;
  const groupStarts: number[] = [];
  let [source, weight, repeatable, isInClass] = ["", 1, 0, false];
  const tokens = pattern.match(TOKEN) ?? [];
  for (const [index, token] of tokens.entries()) {
    const problem = problemWith(token, isInClass);
    if (problem) return problem;
    const isHyphen =
      isInClass && token === "-" && [tokens[index - 1], tokens[index + 1]].some((each = "") => CLASS_ESCAPE.test(each));
    source += isHyphen ? "\\-" : inRe2(token, isInClass);
    if (/^\\p$/i.test(token)) weight += WEIGHT.unicodeClass * classWeight;
    if (isInClass) {
      isInClass = token !== "]";
      if (token === "-") weight += classWeight - 1;
    } else if (token === "(") groupStarts.push(weight++);
    else if (token === ")") repeatable = weight - (groupStarts.pop() ?? 0);
    else if (/^\{\d/.test(token)) weight += 2 * repeatable * Math.max(...token.slice(1, -1).split(",").map(Number));
    else [isInClass, repeatable, weight] = [token === "[", 1, weight + 1];
  }
  return { source, weight: weight + pattern.length };
}

/** Throws for a pattern that `PatternReader` has not accepted. */
export function compilePattern(pattern: string): RE2JS {
  let regex = compiled.get(pattern);
  if (regex) return regex;
  const translated = translate(pattern);
  if (typeof translated === "string") throw new Error(translated);
  compiled.set(pattern, (regex = RE2JS.compile(RE2JS.translateRegExp(translated.source))));
  return regex;
}

/** Judges the patterns of one schema, which together may take only so much work. */
export class PatternReader {
  readonly #problems = new Map<string, string | undefined>();
  #weight = 0;

  /** Why the pattern cannot be checked, if it cannot. */
  problemWith(pattern: string): string | undefined {
    if (!this.#problems.has(pattern)) this.#problems.set(pattern, this.#judge(pattern));
    return this.#problems.get(pattern);
  }

  #judge(pattern: string): string | undefined {
    const translated = translate(pattern);
    if (typeof translated === "string") return translated;
    if (!(translated.weight <= MAX_WEIGHT.pattern)) return TOO_LARGE;
    if ((this.#weight += translated.weight) > MAX_WEIGHT.schema) return "the schema has too many large patterns";
    try {
      compilePattern(pattern);
      return undefined;
    } catch {
      return "it is not a pattern that RE2 can run";
    }
  }
}
