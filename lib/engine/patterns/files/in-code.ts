import { firstOf, type Hit } from "./listed-files";
import { withoutProperties } from "./properties";
import { joinStrings } from "./readings";
import { isCode, isPathLike, startsWithProgram } from "./shapes";
import type { Judge } from "./use";

// The strings and comments of the usual languages. A closing mark is optional, so that no text is scanned twice.
const STRING = /"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)|`[^`]*`?|"(?:[^"\\\n]|\\[^])*"?|'(?:[^'\\\n]|\\[^])*'?/g;
/** These look like comments, and have the compiler read a file. */
const DIRECTIVE = String.raw`#(?:include|embed|import|load)\b|//\w{1,20}:embed\b`;
const STRING_OR_COMMENT = new RegExp(
  `${STRING.source}|(?<!\\S)(?!${DIRECTIVE})(?:(?:#|//).*|/\\*[\\s*][^]*?(?:\\*/|$))`,
  "g",
);
const INTERPOLATION = /\{[^{}\n]{1,200}\}/g;

// What may stand before a string that is not opened, each followed by the strings before it in the same list.
const LISTED = String.raw`\s*(?:[[({]\s*){0,2}(?:["'][^"'\n]*["']\s*,\s*)*[a-z]?$`;
const ONLY_SHOWN = new RegExp(
  String.raw`(?:\b(?:print|println|printf|puts|log|warn|error|info|debug|querySelector(?:All)?|closest|locator)\(|\bputs |!==?|\bnot in|(?:ignore|exclude)\w*["']?\s*[:=(])${LISTED}`,
  "i",
);
const WRITTEN =
  /\b(?:(?:write|append)File(?:Sync)?|file_put_contents|File\.write)\(\s*["'][^"'\n]*["']\s*,\s*$|\.write_text\(\s*$/;
const COMPARED = new RegExp(
  String.raw`(?:===?|\bcase|[\w)\]]\[|\.(?:includes|has|contains|(?:starts|ends)_?with|indexOf|split|replace|getItem)\()${LISTED}`,
  "i",
);
const MAY_REACH_FILES =
  /open|read|load|file|path|glob|dir|walk|copy|exec|spawn|system|process\b(?!\.env)|require|include\b|import|fetch|\b(?:fs|os|io)\b/i;
const MAY_RUN_COMMANDS = /\b(?:system|popen|subprocess|child_process|(?:shell_)?exec(?:Sync)?|spawn(?:Sync)?)\b/;
/** What stands between the parts of a path in `join("a", "b")`, `Path("a") / "b"` and `"a/" + "b"`. */
const BETWEEN_PARTS = /^\)?\s{0,40}(?:[,/+]|\.(?:join|joinpath|resolve)\()\s{0,40}[a-z]?$/;
const MAX_PARTS = 4;

/** A listed name in code counts as opened, unless it is a property, a comment, a sentence or a string in a known place. */
export function openedByCode(source: string, judge: Judge): Hit | undefined {
  const code = joinStrings(source);
  const { files } = judge;
  const mayReachFiles = MAY_REACH_FILES.test(code);
  const mayRunCommands = MAY_RUN_COMMANDS.test(code);
  let found: Hit | undefined;
  let parts: string[] = [];
  let partsEnd = 0;

  function inParts(token: string, at: number): Hit | undefined {
    const goesOn = BETWEEN_PARTS.test(code.slice(partsEnd, at));
    parts = [...(goesOn ? parts.slice(1 - MAX_PARTS) : []), contentOf(token)];
    partsEnd = at + token.length;
    return mayReachFiles ? files.acrossParts(parts) : undefined;
  }

  function inString(token: string, at: number): Hit | undefined {
    if (!files.mayBeIn(token)) return undefined;
    const before = code.slice(Math.max(0, at - 200), at);
    const text = contentOf(token).replace(INTERPOLATION, (inner) => withoutProperties(inner, files));
    // Backticks run a command in some languages, and an interpolation can hold any code.
    const isPlain = !/^`|\{/.test(token);
    if (isPlain && (ONLY_SHOWN.test(before) || WRITTEN.test(before))) return undefined;
    // An archive's `write` takes a file's name, and a stream's takes lines.
    if (isPlain && before.endsWith(".write(") && text.includes("\\n")) return undefined;
    if (isPlain && !mayReachFiles && COMPARED.test(before)) return undefined;
    if (isPathLike(text) && !isCode(text)) return files.anywhereIn(text);
    // A command can read like a sentence, though it seldom starts with a capital.
    return judge.opened(text, mayRunCommands && /^[a-z]/.test(text) ? "script" : "unknown");
  }

  // `//` divides in Python and `#` is not a comment everywhere, so a call within a comment still counts.
  const inComment = (comment: string) =>
    firstOf(comment.matchAll(/[(,=] ?[a-z]?(["'])([^"'\n]*)\1/g), ([, , text = ""]) => judge.opened(text, "unknown"));

  const bare = code.replace(STRING_OR_COMMENT, (token, at: number) => {
    const isComment = /^[#/]/.test(token);
    found ??= isComment ? inComment(token) : (inString(token, at) ?? inParts(token, at));
    return isComment ? "" : '""';
  });
  return (
    found ??
    firstOf(bare.split("\n"), (line) => {
      if (!files.mayBeIn(line)) return undefined;
      const isShellLine =
        startsWithProgram(line.replace(/^\s*[!%]/, "")) || /; (?:do|then|done|fi)\b|^\s*done </.test(line);
      return files.anywhereIn(`(${isShellLine ? line : withoutProperties(line, files).replace(/^\s*\.key\b/, "")})`);
    })
  );
}

function contentOf(token: string): string {
  const quote = /^(?:"""|'''|.)/.exec(token)?.[0] ?? "";
  return token.slice(quote.length, token.length > quote.length && token.endsWith(quote) ? -quote.length : undefined);
}
