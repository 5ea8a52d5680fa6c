import { isJsonObject } from "@/lib/contracts/json";
import type { FileServer } from "./hook-server-file";

/** A hook as it would be written in a document, and where in the file it comes from. */
export interface ImportedHook {
  readonly path: string;
  readonly spec: Record<string, unknown>;
  /** Where each item of the hook's list of rules or patterns comes from, if not from the same place below `path`. */
  readonly itemPaths?: readonly string[];
}

export interface Surroundings {
  /** The registered server that stands for this one, or undefined, with a note, if there can be none. */
  serverFor(server: FileServer, path: string): string | undefined;
  note(path: string, message: string): void;
}

/** The example servers block on content before their rules, and redact it after them. */
export const PRIORITY = { blocking: 100, rules: 110, experiments: 120, redacting: 120 };

export function withoutEmpty(object: object): Record<string, unknown> {
  const isEmpty = (value: unknown) => (value ?? "") === "" || (isJsonObject(value) && Object.keys(value).length === 0);
  return Object.fromEntries(Object.entries(object).filter(([, value]) => !isEmpty(value)));
}
