import type { Allowance } from "@/lib/engine/shell";
import type { Hit, ListedFiles } from "./listed-files";

/** What is done with a text, which decides when a name in it opens a file. */
export type Use =
  /** Paths: every name counts. */
  | "path"
  /** Stored, printed or left out: no name counts. */
  | "inert"
  /** Names to leave out: only one that `!` takes back in counts. */
  | "exclusion"
  /** Written for people to read. */
  | "text"
  /** Searched for: words, a pattern, a property or a statement. */
  | "search"
  | "shell"
  | "code"
  | "sql"
  /** Run by something, in a language that only the text itself tells. */
  | "script"
  | "unknown";

/** Lets each reader hand a part of its text to the reader of that part. */
export interface Judge {
  readonly files: ListedFiles;
  readonly allowance: Allowance;
  opened(text: string, use: Use): Hit | undefined;
}
