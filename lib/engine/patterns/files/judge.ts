import type { Allowance } from "@/lib/engine/shell";
import { openedByCode } from "./in-code";
import { openedByShell } from "./in-shell";
import { openedBySql } from "./in-sql";
import { firstOf, type Hit, type ListedFiles } from "./listed-files";
import { withoutSearchedProperties } from "./properties";
import * as shapes from "./shapes";
import type { Judge, Use } from "./use";

const MAX_DEPTH = 6;
const MAX_CODE_LENGTH = 1024 * 1024;
/** How many times over a text may be read, counting the commands and the code within it. */
const READINGS = 12;

const SHELL_SPELLING = /\$'|\$\((?:echo|printf) |\\\n(?<=\S..)\S/s;
// A list or a variable that stands as a whole name gives only what the line holds already.
const JOINED_LIST =
  /\{(?<=[^\s/(]\{)[^\s{},:]{0,80},|\{[^\s{},:]{0,80},(?:[^\s{}]{0,200}\}[^\s/;)]|[^\s{}]{0,200}\{|[^\s{}]{201})/;
const JOINED_VARIABLE =
  /\$(?<=[^\s/="'`(]["']{0,8}\$)[\w{@*]|\$(?:\w+\b|[@*]|\{\w+\})["']{0,8}[^\s/;|&)"'`]|\$\{\w*[^\w}]|\$(?:\w+|\{\w+\})["']{9}/;
/** A link, an embedded file, and the `@path` by which a prompt hands a file to an agent. */
const FILE_LINK = /\bfile:[/\\][^\s"'<>]*|\bsrc=["'][^\s"'<>]*|(?<!\S)@(?=[.~]|[\w-]{0,80}\/)\S+/gi;
const FILE_QUALIFIER = /(?<![\w-])(?:path|file|filename|filepath|inurl):\s?\S+/gi;

/** Whether the text could open a listed file under any use. */
export function mayOpen(text: string, files: ListedFiles): boolean {
  return files.mayBeIn(text) || maySpellAName(text);
}

/** A variable that a line sets, a list in braces or an escape can spell a name that the line does not hold. */
export function maySpellAName(text: string): boolean {
  if (!text.includes("$") && !text.includes("{") && !text.includes("\\")) return false;
  if (SHELL_SPELLING.test(text) || (text.includes("{") && JOINED_LIST.test(text))) return true;
  if (!text.includes("$") || !(text.includes("=") || text.includes("for "))) return false;
  const joins = text.includes("+=") || text.includes("IFS=") || JOINED_VARIABLE.test(text);
  return joins && /\w\+?=|\bfor \w+ in /.test(text);
}

/** Judges one text of a call, and the texts within it. Past its limits, any name counts. */
export class TextJudge implements Judge {
  #depth = 0;
  #characters: number;

  constructor(
    readonly files: ListedFiles,
    readonly allowance: Allowance,
    length: number,
    /** For a text that may be JSON. Null if it is not. */
    private readonly inJson: (text: string, use: Use) => Hit | undefined | null,
  ) {
    this.#characters = READINGS * length + 4096;
  }

  opened(text: string, use: Use): Hit | undefined {
    if (use === "inert" || !mayOpen(text, this.files)) return undefined;
    if (use === "exclusion") return this.#inAll(text, /(?<![^\s,])![^\s,]+/g);
    if (use === "path" || this.#depth >= MAX_DEPTH || (this.#characters -= text.length) < 0)
      return this.files.anywhereIn(text);
    this.#depth++;
    const hit = this.#isShell(text, use) ? openedByShell(text, this) : this.#read(text, use);
    this.#depth--;
    return hit;
  }

  #isShell(text: string, use: Use): boolean {
    if (use === "text" || use === "search" || use === "sql") return false;
    if (use === "shell" || (use === "script" && !this.files.mayBeIn(text))) return true;
    if (!shapes.startsWithProgram(text) || shapes.isSqlWithString(text) || shapes.isPatch(text)) return false;
    return use !== "unknown" || !shapes.isProse(text);
  }

  #read(text: string, use: Use): Hit | undefined {
    const { files } = this;
    if (!files.mayBeIn(text)) return undefined;
    if (use === "code" || use === "sql") return this.#inProgram(text, use === "sql");
    if (shapes.isPatch(text)) return files.anywhereIn(shapes.patchHeaders(text));
    const inJson = this.inJson(text, use);
    if (inJson !== null) return inJson;
    if (use === "text") return this.#inText(text);
    if (use === "search") return this.#inSearch(text);

    // Names such as `Copy of server.pem` and `backup(1).key` read like words and like code.
    const asPath = /=|^return /.test(text) ? undefined : files.asPath(text);
    if (asPath) return asPath;
    if (use === "unknown" && shapes.isProse(text)) return this.#inText(text) ?? this.#inLines(text);
    if (shapes.isSql(text) || shapes.isCode(text)) return this.#inProgram(text);
    return use === "script" ? openedByShell(text, this) : files.anywhereIn(text);
  }

  #inProgram(text: string, isSql = false): Hit | undefined {
    if (text.length > MAX_CODE_LENGTH) return this.files.anywhereIn(text);
    if (isSql) return openedBySql(text, this);
    if (!shapes.isSql(text)) return openedByCode(text, this);
    // Other languages also start with `use`, `begin` or `set`.
    return openedBySql(text, this) ?? (shapes.holdsSqlQuery(text) ? undefined : openedByCode(text, this));
  }

  /** A text only mentions a file, unless it is nothing but its path, a command or a program, or links to it. */
  #inText(text: string): Hit | undefined {
    const { files } = this;
    if (shapes.isSqlWithString(text) || shapes.opensAsCode(text)) return this.#inProgram(text);
    if (shapes.isPathLike(text)) return files.anywhereIn(withoutSearchedProperties(text, files));
    if (shapes.isCommand(text)) return openedByShell(text, this);
    const holdsPatch = /^\*\*\* Begin Patch/m.test(text);
    return this.#inAll(text, FILE_LINK) ?? (holdsPatch ? files.anywhereIn(shapes.patchHeaders(text)) : undefined);
  }

  /** Words at the top may be followed by a list of paths, or by commands. */
  #inLines(text: string): Hit | undefined {
    const counts = (line: string) => this.files.mayBeIn(line) && (shapes.isPathLike(line) || shapes.isCommand(line));
    return firstOf(text.split("\n"), (line) => (counts(line) ? this.files.anywhereIn(`${line}\n`) : undefined));
  }

  #inSearch(text: string): Hit | undefined {
    if (shapes.hasCallWithString(text)) return this.#inProgram(text);
    if (shapes.isRegularExpression(text) && shapes.isPathLike(text)) return undefined;
    return this.#inText(text) ?? this.#inAll(text, FILE_QUALIFIER);
  }

  #inAll(text: string, expression: RegExp): Hit | undefined {
    return firstOf(text.matchAll(expression), ([part]) => this.files.anywhereIn(part));
  }
}
