import { LRUCache } from "lru-cache";
import { RE2JS } from "re2js";
import { messageOf } from "@/lib/contracts/errors";

const compiled = new LRUCache<string, RE2JS>({ max: 500 });

/** An admin's regular expression, in RE2 syntax so that no text can make it backtrack. Throws if it is invalid. */
export function compileRegex(source: string): RE2JS {
  let regex = compiled.get(source);
  if (!regex) compiled.set(source, (regex = RE2JS.compile(source)));
  return regex;
}

export function regexProblem(source: string): string | undefined {
  try {
    compileRegex(source);
    return undefined;
  } catch (error) {
    return `Not a valid RE2 regular expression: ${messageOf(error).replace(/^error parsing regexp: /, "")}`;
  }
}

/** Makes text stand for itself in a native `RegExp`. */
export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
