import { compileRegex, regexProblem } from "@/lib/engine/regex";

const BASE_ALLOWANCE_MS = 500;
/** More than ten times what an ordinary pattern takes. */
const ALLOWANCE_MS_PER_CHAR = 0.002;

/** Throws if the pattern is invalid. */
export function compileCustomPattern(source: string) {
  const problem = regexProblem(source);
  if (problem) throw new Error(problem);
  const regex = compileRegex(source);
  if (regex.test("")) throw new Error("The pattern matches empty text. Make it need at least one character");
  return regex;
}

/**
 * A search for one payload's texts. RE2 finds one match in linear time, but a pattern such as `a.*b|a` reads to
 * the end of the text for each of many. So the search has an allowance that grows with the text, and throws past it.
 */
export function customSearch(name: string, source: string): (text: string) => { start: number; end: number }[] {
  const regex = compileRegex(source);
  let allowanceMs = BASE_ALLOWANCE_MS;
  return (text) => {
    const deadline = performance.now() + allowanceMs + text.length * ALLOWANCE_MS_PER_CHAR;
    const matches = [];
    for (const matcher = regex.matcher(text); matcher.find();) {
      if (performance.now() > deadline) throw new Error(`The custom pattern "${name}" is too slow on this text`);
      if (matcher.end() > matcher.start()) matches.push({ start: matcher.start(), end: matcher.end() });
    }
    allowanceMs = deadline - performance.now();
    return matches;
  };
}
