import { oneOf } from "@/lib/engine/shell";
import { firstOf, type Hit, type ListedFiles } from "./listed-files";
import { isPathLike } from "./shapes";
import type { Judge } from "./use";

const STRING_OR_COMMENT = /'[^']*'?|"[^"]*"?|(?<!\S)-- .*/g;
const FILE_FUNCTION = /(?:read|load|file|import|export|scan|glob|rowset|exec|_ls_|program)\w{0,40}\s{0,8}\(/i;
const FILE_STATEMENT =
  /(?:^|;)\s{0,40}(?:do|call|put|get|set|source)\b|\b(?:copy|load|attach|bulk|import|export|program|exec|execute|(?:in|out|dump)file|external|foreign\s+(?:table|data)|virtual|options|prepare)\b/im;
/** A client's own commands take a file's name without quotes, and with `$$` or `\'` strings are hard to delimit. */
const NOT_PLAIN_SQL = /^[ \t]{0,40}(?:[\\.][a-z!]|source |system )|\\[!']|\$\w{0,40}\$/im;
const TABLE_COLUMNS = /\b(?:into|table|exists)\s{1,8}[\w."]{1,200}\s{0,8}\(/gi;
const AFTER_TABLES = /\bfrom\s(?:(?!\b(?:select|by|set|values|returning)\b)[^();])*,\s*$/i;
const takesValues = oneOf(
  "in values any array row lower upper concat replace coalesce position strpos instr and or where",
);

/** A string in SQL is a value, unless the statement can reach a file or hands the string to a function that might. */
export function openedBySql(sql: string, { files }: Judge): Hit | undefined {
  if (NOT_PLAIN_SQL.test(sql)) return files.anywhereIn(sql);
  const strings: [text: string, at: number][] = [];
  const bare = sql.replace(STRING_OR_COMMENT, (token, at: number) => {
    if (!token.startsWith("-") && files.mayBeIn(token)) strings.push([token.replace(/^.|['"]$/g, ""), at]);
    return token.startsWith("-") ? "" : "()";
  });
  const reachesFiles = FILE_STATEMENT.test(bare) || FILE_FUNCTION.test(sql.replace(TABLE_COLUMNS, ""));

  return (
    files.anywhereIn(`(${withoutColumns(bare, files)})`) ??
    firstOf(strings, ([text, at]) => {
      const before = sql.slice(Math.max(0, at - 60), at);
      if (reachesFiles || /\b(?:from|join|into|describe|summarize|location)\s*$/i.test(before))
        return files.anywhereIn(text);
      if (isPathLike(text) && AFTER_TABLES.test(before)) return files.anywhereIn(text);
      const called = /\b(\w+)\([\s[]*$/.exec(before)?.[1]?.toLowerCase();
      return called && !takesValues(called) && isPathLike(text) ? files.anywhereIn(text) : undefined;
    })
  );
}

function withoutColumns(bare: string, files: ListedFiles): string {
  return bare.replace(/(?<=[\w)\]`])\.(?:key|env)\b(?![/.-])/gi, (ending, at: number) => {
    const table =
      bare
        .slice(Math.max(0, at - 64), at)
        .split(/[^\w/]/)
        .at(-1) ?? "";
    return table.includes("/") || files.hasByName(table + ending) ? ending : "";
  });
}
