// Where the value after a label ends.
import { isTypeName } from "@/lib/engine/reading/labels/shapes";
import type { Range } from "@/lib/engine/text/spans";
import { closingQuote, endOfLine, endOfLiteral, skipSpace, trimEnd } from "./extent";

export interface Extent extends Range {
  /** Its replacement needs these quotes around it. */
  readonly quote?: string;
  /** It may hold labels of its own. */
  readonly isCompound?: boolean;
}

// Where an unquoted value gives way to the next label, or to whatever encloses it.
const VALUE_STOP =
  /[\r\n"()[\]{}|<，；。、]|[,;] {0,2}[:@"'`]?[\p{L}_][\p{L}\d_ -]{0,30}["'`]?(?:: |=|:(?=\S\D))|[ \t&][\p{L}_][\p{L}\d_[\]-]{0,30}(?:: | ?=|:(?=[\p{L}\d']))| (?:WHERE|where|AND|OR|RETURNING) |;(?=\s|$)|\.(?= \p{Lu}\p{Ll}+ \p{Ll})/gu;
const WORD_STOP = /[\s;"'<>)\]}]|&(?=[\w%[\].-]{1,60}=|amp;)|,(?=\s|$|["']|[\w-]{1,40}=)/g;
const BLOCK_MARK = /(?:[|>][+-]?\d?)?[ \t]*(?:# [^\n\d]{0,200})?\r?\n/y;
const DECLARED_TYPE = /([\w[\]]{1,20})(?:[;,)]|\r?\n|$| \|| (?== ))/y;
const OPENING_TAGS = /(?:[ \t]*<\/?(?:b|i|em|strong|span|code|font|a|label|br)(?: [^<>]{0,200})?\/?>){1,5}[ \t]*/iy;

export function valueAfter(
  text: string,
  at: number,
  after: number,
  operator: string,
  closer?: string,
): Extent | undefined {
  const quote = closer === '"' || closer === "'" ? closer : undefined;
  let start = after;
  while (text[start] === " " || text[start] === "\t") start++;
  if (operator.startsWith("::") && start === after) return undefined;
  OPENING_TAGS.lastIndex = start;
  if (OPENING_TAGS.test(text)) start = OPENING_TAGS.lastIndex;

  BLOCK_MARK.lastIndex = start;
  if (BLOCK_MARK.test(text)) {
    const lineStart = text.lastIndexOf("\n", at) + 1;
    if (operator.startsWith(":") && !/^\s{0,200}[[{"']/.test(text.slice(start, start + 201)))
      return blockBelow(text, lineStart, start, BLOCK_MARK.lastIndex);
    if (operator !== "=") start = skipSpace(text, start);
  }

  if (closer === '""') {
    if (!text.startsWith(closer, start)) return wordAt(text, start, /[\s,"}\]]/g);
    const end = text.indexOf(closer, (start += closer.length));
    return { start, end: end === -1 ? text.length : end };
  }
  // A declaration in source code, such as `salary: number`, holds no value.
  DECLARED_TYPE.lastIndex = start;
  if (isTypeName(DECLARED_TYPE.exec(text)?.[1] ?? "")) {
    const assigned = DECLARED_TYPE.lastIndex;
    return text.startsWith("= ", assigned) ? valueAfter(text, assigned, assigned + 1, "=") : undefined;
  }

  // A query's parameter stands for a value that is elsewhere.
  if (operator === "=" && /^(?:\?|\$\d\d?|%s|:[a-z_]+)(?:[\s;)]|, |$)/.test(text.slice(start, start + 40)))
    return undefined;
  if (/^[ubrN]["']/.test(text.slice(start, start + 2))) start++;

  const first = text.charAt(start);
  const triple = first.repeat(3);
  if ((first === '"' || first === "'") && text.startsWith(triple, start)) {
    const end = text.indexOf(triple, start + 3);
    return { start: start + 3, end: end === -1 ? text.length : end };
  }
  if (first === '"' || first === "'") return { start: start + 1, end: endOfStrings(text, start) };
  const isBracket = first === "[" || first === "{";
  const isCall =
    /^[A-Za-z_][\w.]{0,40}[('"]/.test(text.slice(start, start + 42)) &&
    !/^[OD]'[A-Z]/.test(text.slice(start, start + 3));
  // A dump that gives the type and the length first.
  const typed = /^\w{3,9}\(\d+\) (?=")/.exec(text.slice(start, start + 20))?.[0];
  if (typed) return { start: start + typed.length + 1, end: closingQuote(text, start + typed.length) };
  if (quote || isCall || isBracket) return { start, end: endOfLiteral(text, start), quote, isCompound: isBracket };

  const isWord = operator === "=" && text[at - 1] !== " ";
  if (!isWord) return { start, end: endOfPhrase(text, start) };
  // In `ssn= city=Leeds` the value is empty.
  if (start > after && !/\d/.test(first)) return undefined;
  // A setting on a line of its own may have spaces in its value.
  const word = wordAt(text, start);
  const isSetting = text[word.end] === " " && /(?:^|\n)[\w.-]+$/.test(text.slice(Math.max(0, at - 100), at));
  return isSetting ? { start, end: Math.max(word.end, endOfPhrase(text, start)) } : word;
}

const GROUPS = /(?: \d{2,4}(?![\w,./-]\w))*/y;
const CLAUSE = /(?:(?!\.(?:\s|$)| (?:and|but) )[^\n,;!?"]){0,120}/y;

/** With the further groups of its digits. */
export function numberAt(text: string, start: number): Extent {
  const word = wordAt(text, start);
  GROUPS.lastIndex = word.end;
  return word.end - start <= 4 && GROUPS.test(text) ? { start, end: GROUPS.lastIndex } : word;
}

export function clauseAt(text: string, start: number): Extent {
  CLAUSE.lastIndex = start;
  CLAUSE.test(text);
  return { start, end: CLAUSE.lastIndex };
}

/** A long string may be printed in parts, one on each line. */
function endOfStrings(text: string, start: number): number {
  let end = closingQuote(text, start);
  for (let next; text[end + 1] === "\n" && text[(next = skipSpace(text, end + 1))] === "'" && text[start] === "'";) {
    const close = closingQuote(text, next, endOfLine(text, next));
    if (text[close] !== "'" || /^\s*[:=]/.test(text.slice(close + 1, close + 4))) break;
    end = close;
  }
  return end;
}

function wordAt(text: string, start: number, stop = WORD_STOP): Extent {
  stop.lastIndex = start;
  const end = stop.exec(text)?.index ?? text.length;
  return { start, end: end > start && text[end - 1] === "." ? end - 1 : end };
}

function endOfPhrase(text: string, start: number): number {
  let depth = 0;
  let end = text.length;
  VALUE_STOP.lastIndex = start;
  for (let stop; end === text.length && (stop = VALUE_STOP.exec(text));) {
    if ("([{".includes(stop[0])) depth++;
    else if (")]}".includes(stop[0]) && depth > 0) depth--;
    else if (depth === 0 || stop[0] === "\n") end = stop.index;
  }
  end = trimEnd(text, start, end);
  return end > start && text[end - 1] === "," ? end - 1 : end;
}

/** The lines that are indented under a label, or else the line below it if that has no label of its own. */
function blockBelow(text: string, lineStart: number, mark: number, firstLine: number): Extent | undefined {
  const indent = /^[ \t]*(?:[-*] +)?/.exec(text.slice(lineStart, lineStart + 500))?.[0].length ?? 0;
  let end = firstLine;
  for (let line = firstLine; line < text.length; line = endOfLine(text, line) + 1) {
    const lineEnd = endOfLine(text, line);
    const content = skipSpace(text, line, lineEnd);
    if (content === lineEnd) continue;
    const belongs = content - line > indent || (content - line === indent && text.startsWith("- ", content));
    if (!belongs && end === firstLine && line === firstLine && !/[:#]|^---/.test(text.slice(content, lineEnd))) {
      return { start: content, end: trimEnd(text, content, lineEnd) };
    }
    if (!belongs) break;
    end = trimEnd(text, content, lineEnd);
  }
  if (end === firstLine) return undefined;
  const start = skipSpace(text, firstLine);
  const isText = text[mark] === "|" || text[mark] === ">";
  const isCompound = !isText && /:(?:\s|$)/.test(text.slice(start, Math.min(end, start + 200)));
  return { start: text.startsWith("- ", start) && !isText ? start + 2 : start, end, isCompound };
}

export function elementText(text: string, tag: string, after: number): Extent | undefined {
  if (text[after - 2] === "/") return undefined;
  const closingTag = `</${tag}>`;
  // A placeholder in a sentence, such as <ssn>, is never closed, and no value follows it.
  const near = text.slice(after, after + 500);
  if (!near.includes(closingTag) && !/^\s*(?:<\w|[$€£]?\d)|^[^\s<>.,;:"'`/)\]]+$|^[^\s<]{200}/.test(near))
    return undefined;
  const closed = text.indexOf(closingTag, after);
  const end = closed === -1 ? text.length : closed;
  if (text.startsWith("<![CDATA[", after) && text.startsWith("]]>", end - 3)) return { start: after + 9, end: end - 3 };
  return { start: after, end, isCompound: /^\s*</.test(near) };
}
