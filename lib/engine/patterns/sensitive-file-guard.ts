import type { SensitiveFileGuardOptions } from "@/lib/contracts/hooks/patterns/sensitive-file-guard";
import { escapeRegex } from "@/lib/engine/regex";
import { unescapeText } from "@/lib/engine/text/escapes";
import { rewriteInput } from "@/lib/engine/text/walk";
import type { HookHandler } from "@/lib/engine";
import { foldPath, PathPattern, WILDCARD, withoutTrailingDots } from "./path-pattern";
import { holdsText, withoutProperties } from "./source-code";

// What ends a path in a command, a URL or a sentence. A colon also ends a drive, a host and a Windows stream.
const BETWEEN_PATHS = /[\s\p{Cc};|&<>(){}[\]=,:#@!$+"'`“”‘’]+/u;
// A run is bounded for the sake of the stack, but takes in the remaining bytes of its last character.
const PERCENT_ESCAPES = /(?:%[\da-f]{2}){1,64}(?:%[89ab][\da-f]){0,3}/gi;
const MAX_PERCENT_LAYERS = 3;

export function sensitiveFileGuard(options: SensitiveFileGuardOptions): HookHandler {
  const patterns = options.patterns.map((source) => new PathPattern(source));
  const suspect = new RegExp([...patterns.map(({ literal }) => escapeRegex(literal)), WILDCARD.source].join("|"));

  function patternFor(path: string, isLoneWord: boolean): PathPattern | undefined {
    if (!suspect.test(path)) return undefined;
    const names = path
      .split(/[/:]/)
      .map(withoutTrailingDots)
      .filter((name) => name !== "" && name !== ".");
    const readings = names.includes("..") ? [names, resolveParents(names)] : [names];
    return patterns.find((pattern) => readings.some((reading) => pattern.matches(reading, isLoneWord)));
  }

  function findIn(text: string): PathPattern | undefined {
    for (const reading of readingsOf(text)) {
      if (!suspect.test(reading)) continue;
      // A whole line may be one path with spaces in it.
      const lines = reading.split("\n");
      let found: PathPattern | undefined;
      for (const line of lines) found ??= patternFor(line.trim(), lines.length > 1 && !line.includes("/"));
      for (const word of found ? [] : new Set(reading.split(BETWEEN_PATHS))) {
        found ??= patternFor(word, !word.includes("/"));
        if (word.includes("?")) found ??= patternFor(word.slice(0, word.indexOf("?")), !word.includes("/"));
      }
      if (found) return found;
    }
    return undefined;
  }

  const isListedByName = (word: string) =>
    patterns.some((pattern) => pattern.source !== "*.key" && pattern.matches([word], true));

  return {
    pre({ input }) {
      let found: PathPattern | undefined;
      rewriteInput(input, {
        text(text, { name }) {
          found ??= findIn(holdsText(name) ? withoutProperties(text, isListedByName) : text);
          return text;
        },
      });
      return found
        ? { action: "deny", reason: `The call names a sensitive file or folder (${found.source})` }
        : { action: "allow" };
    },
  };
}

/** The text as a file system, a URL parser, a JSON parser and a shell might each read it, in lower case. */
function readingsOf(text: string): Iterable<string> {
  if (!/[%\\"'[\u0080-\uffff]/.test(text)) return [text.toLowerCase()];
  const decodings = new Set([text, unescapeText(text)]);
  for (let layer = 0, decoded = text; layer < MAX_PERCENT_LAYERS && decoded.includes("%"); layer++) {
    decoded = decoded.replace(PERCENT_ESCAPES, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
    decodings.add(decoded);
  }
  return new Set(
    [...decodings].flatMap((decoded) => {
      const plain = foldPath(decoded);
      return [plain.replaceAll("\\", "/"), plain.replace(/[\\"'[\]]/g, "")];
    }),
  );
}

function resolveParents(names: readonly string[]): string[] {
  const resolved: string[] = [];
  for (const name of names) {
    if (name === "..") resolved.pop();
    else resolved.push(name);
  }
  return resolved;
}
