import type { JsonObject } from "@/lib/contracts/json";
import { wordsOfName } from "@/lib/engine/patterns/name-words";
import { oneOf } from "@/lib/engine/shell";
import type { Use } from "./use";

/** What the rest of a call says about one of its arguments. */
export interface Setting {
  /** The words of the tool's name. */
  readonly tool: readonly string[];
  /** An argument beside or above it says which file is meant, so this may be that file's content. */
  readonly hasFile: boolean;
  /** The use of an argument whose name says nothing. */
  readonly fallback: Use;
}

const MAX_FOLDER_LENGTH = 200;

export const namesAPath =
  oneOf(`path paths file files filename filenames filepath dir dirs directory folder cwd root uri
  uris url urls src dest destination target glob globs include includes attachment attachments`);
export const namesACommand = oneOf("command commands cmd cmds cmdline commandline shell bash run exec entrypoint");
export const namesArguments = oneOf("args argv arguments");
const namesAnExclusion = oneOf("exclude excludes excluded exclusions ignore ignores ignored skip omit");
const namesAScript = oneOf("script scripts source stdin program statement statements keystrokes chars");
const namesCode = oneOf("code function func fn expression expr js javascript python snippet");
const namesContent = oneOf("content contents text lines replacement replace edit edits insert append");
const namesAForm = oneOf("text string str body content contents");
const reverses = oneOf("no not dont never include force");
const namesAVersion = oneOf("old new");
const namesAText = oneOf(`content contents text string str body message messages msg comment comments description title
  subject summary note notes reason explanation justification prompt instruction instructions question answer thought
  markdown html caption observations diff patch`);
const namesASearch = oneOf(`q query queries search term terms keyword keywords pattern patterns filter selector where jq
  jql jsonpath field fields column columns select sort`);
const runsThings = oneOf("run exec execute eval evaluate repl interpreter shell terminal bash console stdin tmux pty");
const searchesText = (tool: readonly string[]) =>
  tool.some((word) => /^(?:grep|rg|ripgrep|websearch)$/.test(word)) ||
  (tool.includes("web") && tool.includes("search"));

export function useOfArgument(key: string, { tool, hasFile, fallback }: Setting): Use {
  const words = wordsOfName(key);
  const last = words.at(-1);
  // `ignore_file` and `exclude_from` name a file to read the exclusions from.
  if (namesAnExclusion(last) || namesAnExclusion(words.at(-2)) || /^excluded?$/.test(words[0] ?? ""))
    return last === "file" || last === "from" || reverses(words[0]) ? "path" : "exclusion";
  if (namesAPath(last)) return "path";
  // `file_pattern` chooses the files that are read, where `pattern` is what is looked for in them.
  if (/^(?:patterns?|filters?|regexp?)$/.test(last ?? "") && words.some(namesAPath)) return "path";
  if (namesAForm(last) && !hasFile && /^(?:command|cmd|shell|script|code|sql)$/.test(words.at(-2) ?? ""))
    return useOfArgument(words.at(-2) ?? "", { tool, hasFile, fallback });
  if (namesACommand(last) || (last === "line" && namesACommand(words[0]))) return "shell";
  if (namesAVersion(words[0]) && /^(?:text|string|str|content|contents|source|lines)$/.test(last ?? "")) return "inert";
  if (last === "regex" || last === "regexp") return "inert";
  if (last === "sql") return "sql";
  if (namesCode(last)) return "code";
  if (namesAScript(last)) return "script";

  const isPayload = /^(?:content|text|data|body|input)$/.test(words.join());
  if (isPayload && fallback !== "text" && tool.some(runsThings)) return "script";
  if (hasFile && namesContent(last)) return "inert";
  if (namesAText(last) || (hasFile && last === "data")) return "text";
  if (namesASearch(last)) return /^(?:q|query|pattern)$/.test(last ?? "") && searchesText(tool) ? "inert" : "search";
  return fallback;
}

/** Whether one of the members names a file, and not an address to send something to. */
export function pointsAtFile(object: JsonObject): boolean {
  return Object.entries(object).some(([key, value]) => {
    const last = wordsOfName(key).at(-1);
    if (typeof value !== "string" || /^https?:/i.test(value) || "method" in object) return false;
    return (
      /^(?:path|file|filename|filepath|uri)$/.test(last ?? "") ||
      (/^(?:name|key|target|destination)$/.test(last ?? "") && isFileName(value))
    );
  });
}

/** The folder in which a call's other arguments are taken. */
export function folderOf(object: JsonObject): string | undefined {
  const [, folder] =
    Object.entries(object).find(([key]) => /(?:dir|directory|folder|cwd|root|^path)$/i.test(key.slice(-20))) ?? [];
  return typeof folder === "string" && folder.length <= MAX_FOLDER_LENGTH ? folder : undefined;
}

export function isFileName(text: string): boolean {
  return /\.\w{1,16}$/.test(text.slice(-20));
}
