import type { PiiDetectionOptions } from "@/lib/contracts/hooks/patterns/pii-detection";
import { prefixOf } from "@/lib/engine/tokens/shape";
import { KINDS } from "./kinds";

/** Stands for a value that was found elsewhere in the payload. */
export const COPY_PLACEHOLDER = "[REDACTED]";

/** Those of every type, since a hook may have looked for other types before it was edited. */
export function placeholdersOf({ custom_patterns }: PiiDetectionOptions): string[] {
  const custom = custom_patterns.map(({ replacement }) => replacement);
  return [...KINDS.map(({ placeholder }) => placeholder), ...custom, COPY_PLACEHOLDER];
}

const PREFIXES = new Map<string, string>(
  KINDS.map((kind) => [kind.type, kind.placeholder.replace(/^\[|_REDACTED\]$/g, "")]),
);

/** A token starts as its type's placeholder does, or with the name of its custom pattern. */
export const tokenPrefixOf = (type: string) => PREFIXES.get(type) ?? prefixOf(type);
