// What kind of text this is, where no name says so. Most of these look only at how it starts.
import { oneOf, programOf } from "@/lib/engine/shell";

const isFileProgram = oneOf(`cat tac bat less more head tail nl od xxd hexdump strings base64 cp mv rm ln dd tee touch
  chmod chown tar zip gzip scp rsync sftp curl wget nc source . cd ls stat file diff sort cut wc vi vim nano emacs open
  grep egrep rg sed awk type copy xcopy findstr gc get-content set-content select-string copy-item`);
const isOtherProgram = oneOf(`jq yq find xargs echo printf env sudo eval exec sh bash zsh ssh git docker kubectl openssl
  gpg python python3 node ruby perl php npm npx pnpm yarn psql mysql sqlite3 cmd powershell pwsh`);

/** Enough to tell a command from a sentence. In an argument that is known to hold a command, any program will do. */
export const isUsualProgram = (name: string) => isFileProgram(name) || isOtherProgram(name);

const isFunctionWord = oneOf(`a an the this that these is are was be not no to of in on for from with without and or but
  if how why what when where does do should can my your our it its we you i please about into as at`);
const CAPITALISED = /^\p{Lu}\p{Ll}+ /u;
const LABELLED_OR_NOT_LATIN = /^\w+(?:\(\w+\))?: |[\u0250-\uffff]{2}/;
const MACHINERY = /(?:^|\s)--?[a-z]|[|<>$]|&&|\w\(["'`]/i;
const SHELL_OPERATOR = /(?:^|\s)--?[a-z]|[|<>$;&/]/i;
const CODE = /=>|[=!]==|\{\{|[\w\]]\((?!\)\s{0,8}\{)|^[ \t]{0,40}(?:import|const|let|var|def|return) /m;
const CALL_WITH_STRING = /\w\([\s[]{0,8}(?:\w{1,40} ?[:=] ?)?[a-z]?["'`]/;
const SQL_COMMENTS = /^(?:--.*\n\s*|\/\*[^*]*\*\/\s*|\(\s*)+/;
const SQL_START =
  /^(?:select|with(?=\s+(?:recursive\s+)?[\w"`]+\s*(?:\([\w\s,"`]*\)\s*)?as\s*(?:not\s+)?(?:materialized\s*)?\()|vacuum|unload|backup(?=\s+database)|restore(?=\s+database)|insert|update|delete|merge|copy|create|alter|drop|truncate|use|explain|call|exec(?:ute)?|pragma|describe|summarize|set|begin|declare|install|attach|bulk|put|values|load\s+(?:data|xml|csv)|import\s+(?:database|table|into)|from(?=\s+(?:['"]|\w+\())|do(?=\s+[$']))[\s;]/i;
const SQL_QUERY =
  /\bselect\s[^;]{0,2000}?\sfrom\s|^\W{0,40}select\s|\b(?:insert|merge)\s+into\s|\bupdate\s+\S{1,200}\s+set\s|\bdelete\s+from\s|\b(?:create|alter)\s+(?:table|view|index)\s/i;
const SQL_SIGN = /['"($;=*]|\sfrom\s/i;
const SQL_CLIENT_COMMAND = /^(?:\\[a-z!]+|\.(?:import|read|open|load|shell|system|output|once)) /;
const PATCH_START =
  /^(?:\*\*\* Begin Patch|diff --git |(?:---|\*\*\*) \S.*\r?\n(?:\+\+\+|---) |Index: |From [\da-f]{40} )/;
const PATCH_HEADER = /^(?:\*\*\*|---|\+\+\+|diff|Index:|(?:rename|copy) (?:from|to)) .*/gm;
const ROOTED = /^(?:[/~\\]|\.\.?[/\\]|[a-z]:[/\\]|file:)/i;

const headOf = (text: string) => text.trimStart().slice(0, 2000);
const firstLineOf = (text: string) => headOf(text).split("\n", 1).join();
const wordsOf = (text: string) => headOf(text).split(/\s+/, 60).filter(Boolean);
const hasFunctionWord = (text: string) => wordsOf(text).some((word) => isFunctionWord(word.toLowerCase()));

function programAtStart(text: string): string {
  return programOf(/^(?:#.*\n\s*)*(?:\w+=\S* +)*([^\s(=]+) +(?!\w+ = )[^\s=(]/.exec(headOf(text))?.[1] ?? "");
}

export function startsWithProgram(text: string): boolean {
  return isUsualProgram(programAtStart(text));
}

/** A command that could be typed as it stands, as against a sentence that opens with "Copy" or "cat". */
export function isCommand(text: string): boolean {
  const line = firstLineOf(text);
  if (!startsWithProgram(line) || CAPITALISED.test(line) || hasFunctionWord(line)) return false;
  return SHELL_OPERATOR.test(line) || (isFileProgram(programAtStart(line)) && wordsOf(line).length <= 3);
}

/** Words for people. In doubt it is not, since this excuses a text that might be anything. */
export function isProse(text: string): boolean {
  const head = headOf(text);
  if (wordsOf(head).length < 2 || ROOTED.test(head) || MACHINERY.test(text) || isSqlWithString(text)) return false;
  if (!hasFunctionWord(head))
    return !startsWithProgram(head) && (CAPITALISED.test(head) || LABELLED_OR_NOT_LATIN.test(head));
  return CAPITALISED.test(head) || !(startsWithProgram(head) || /^(?:for|if) .*;/.test(head));
}

export function isCode(text: string): boolean {
  return CODE.test(text);
}

export function hasCallWithString(text: string): boolean {
  return CALL_WITH_STRING.test(text);
}

/** Code from its first line on, as against words that quote some. */
export function opensAsCode(text: string): boolean {
  const line = firstLineOf(text);
  const start = /^(?:import \w|from \S+ import |with [\w.]+\(|(?:const|let|var) \w+ =|<\?php)|^(?:[\w$]+ = )?[\w$.]+\(/;
  return start.test(line) && !/^\w+\([\w-]+\)!?: /.test(line) && /["'`]/.test(text) && isCode(text);
}

export function isSql(text: string): boolean {
  const head = headOf(text).replace(SQL_COMMENTS, "");
  if (SQL_CLIENT_COMMAND.test(head)) return true;
  return SQL_START.test(head) && SQL_SIGN.test(head) && !/^[A-Z][a-z]+ [^'"(]*$/.test(head);
}

export function holdsSqlQuery(text: string): boolean {
  return SQL_QUERY.test(headOf(text));
}

/** Without a string, "delete .env from history" is a sentence, and as SQL it could open nothing. */
export function isSqlWithString(text: string): boolean {
  return isSql(text) && (/(?<!\w)\w?['"]|\w\.`|\$\w{0,40}\$/.test(text) || SQL_CLIENT_COMMAND.test(headOf(text)));
}

/** One word, or one line that starts at a root and does not go on as a sentence. */
export function isPathLike(text: string): boolean {
  const trimmed = text.trim();
  if (!/\s/.test(trimmed)) return true;
  if (!ROOTED.test(trimmed) || trimmed.includes("\n") || /^\/\w+ |^\/[/*]/.test(trimmed)) return false;
  const words = wordsOf(trimmed);
  return words.length === 2 || /[/\\.]\w/.test(words.at(-1) ?? "");
}

/** By an escaped dot together with something that no Windows path has. */
export function isRegularExpression(text: string): boolean {
  return text.includes("\\.") && /^\\\.|[$^|]|\\[bs]$/.test(text);
}

export function isPatch(text: string): boolean {
  return PATCH_START.test(headOf(text));
}

/** The lines that say which files a patch changes. */
export function patchHeaders(text: string): string {
  return text.match(PATCH_HEADER)?.join("\n") ?? "";
}
