import { compileRegex, regexProblem } from "@/lib/engine/regex";
import { compileGlob } from "./glob";

export type NameTest = (name: string) => boolean;

/** Exact text, a glob with `*`, or `~` and a regular expression that may match anywhere. Throws if it is invalid. */
export function compileNameMatch(pattern: string | undefined): NameTest {
  if (!pattern) return () => true;
  if (!pattern.startsWith("~")) return compileGlob(pattern);
  const problem = regexProblem(pattern.slice(1));
  if (problem) throw new Error(problem);
  const regex = compileRegex(pattern.slice(1));
  return (name) => regex.test(name);
}

/** Like `compileNameMatch`, and an id that is an email address is compared without regard to case. */
export function compileUserMatch(pattern: string | undefined): NameTest {
  const exactly = compileNameMatch(pattern);
  if (!pattern) return exactly;
  const anyCase = compileNameMatch(pattern.startsWith("~") ? `~(?i)${pattern.slice(1)}` : pattern.toLowerCase());
  return (id) => exactly(id) || (id.includes("@") && anyCase(id.toLowerCase()));
}
