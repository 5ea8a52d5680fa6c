import { closingQuote, endOfLine, endOfLiteral, skipSpace, trimEnd } from "./extent";
import type { FieldNames } from "./field-names";

/** Where a field's value stands in a text. With `quote`, its replacement needs these quotes around it. */
export interface FieldValue {
  readonly start: number;
  readonly end: number;
  readonly quote?: string;
}

// Where an unquoted value gives way to the next label, or to whatever encloses it.
const VALUE_STOP = /[\r\n"()[\]{}|<]|[,;] {0,2}[A-Za-z_][\w -]{0,30}(?:: |=)|[ \t&][A-Za-z_][\w-]{0,30}(?:: |=)/g;
const WORD_STOP = /[\s&;"'<>)\]}]|,(?!\d)/g;
const BLOCK_MARK = /(?:[|>][+-]?\d?)?[ \t]*(?:# [^\n\d]{0,200})?\r?\n/y;
const LINE_LEAD = /(?:^|\n)([ \t]*(?:[-*] +)?)["'*_]*$/;
/** What may follow a name: its quote, also as CSV and HTML escape it, or the end of its markup. */
const CLOSER = `""|&quot;|["'\`\\]]|\\*\\*|</\\w{1,10}>`;
const OPERATOR = "=>|=(?!=)|:(?![:/])(?:\\*\\*|</\\w{1,10}>)?|：";
/** With no operator, as in "SSN is 512-44-0193", only a long number is taken for the value. */
const BEFORE_NUMBER = " (?:is |was |of )?(?=[$€£]?\\d[\\d,./-]{3}\\d|[$€£]\\d)";
const TYPE_NAME = /(?:string|str|number|int|integer|float|boolean|bool|decimal|date)(?:\[\])?(?:[;,)]|\r?\n|$)/iy;

/** Finds values in text that is not JSON: YAML, `key=value`, prose, XML, and Python or JavaScript literals. */
export class LabelledValues {
  readonly #label: RegExp;

  constructor(names: FieldNames) {
    const name = `(?<!\\w-?)_{0,2}${names.source}_{0,2}`;
    this.#label = new RegExp(
      `${name}(?:(${CLOSER})?[ \\t]*(${OPERATOR})|(${BEFORE_NUMBER})|(?: [^<>]{0,200})?>)`,
      "gi",
    );
  }

  /** The values of the labels that lie between `from` and `to`. A value may run on past `to`. */
  find(text: string, from: number, to: number): FieldValue[] {
    const values: FieldValue[] = [];
    const region = text.slice(from, to);
    this.#label.lastIndex = 0;
    for (let label; (label = this.#label.exec(region));) {
      const [, closer, operator, beforeNumber] = label;
      const after = from + this.#label.lastIndex;
      const value = beforeNumber ? wordAt(text, after) : valueAfter(text, from + label.index, after, closer, operator);
      if (!value) continue;
      if (value.end > value.start) values.push(value);
      this.#label.lastIndex = Math.max(this.#label.lastIndex, value.end - from);
    }
    return values;
  }
}

function valueAfter(
  text: string,
  label: number,
  after: number,
  closer?: string,
  operator?: string,
): FieldValue | undefined {
  if (!operator)
    return /<(?:\w+:)?$/.test(text.slice(Math.max(0, label - 20), label)) ? elementText(text, label, after) : undefined;
  const quote = closer === '"' || closer === "'" ? closer : undefined;
  // 'base salary' is another name; a text that was cut may have lost the opening quote.
  if (quote && label > 0 && text[label - 1] !== quote) return undefined;

  let start = after;
  while (text[start] === " " || text[start] === "\t") start++;
  BLOCK_MARK.lastIndex = start;
  if (BLOCK_MARK.test(text)) {
    if (!quote && operator !== "=") return blockBelow(text, label, start, BLOCK_MARK.lastIndex);
    if (quote) start = skipSpace(text, start);
  }

  if (closer === '""' || closer === "&quot;") {
    if (!text.startsWith(closer, start)) return wordAt(text, start);
    const end = text.indexOf(closer, (start += closer.length));
    return { start, end: end === -1 ? text.length : end };
  }
  // A declaration in source code, such as `salary: number`, holds no value.
  TYPE_NAME.lastIndex = start;
  if (TYPE_NAME.test(text)) return undefined;

  const first = text.charAt(start);
  const triple = first.repeat(3);
  if ((first === '"' || first === "'") && text.startsWith(triple, start)) {
    const end = text.indexOf(triple, start + 3);
    return { start: start + 3, end: end === -1 ? text.length : end };
  }
  if (first === '"' || first === "'") return { start: start + 1, end: closingQuote(text, start) };
  const isCall = /^[A-Za-z_][\w.]{0,40}[('"]/.test(text.slice(start, start + 42));
  if (quote || isCall || first === "[" || first === "{") return { start, end: endOfLiteral(text, start), quote };

  const isWord = operator === "=" && text[after - 2] !== " ";
  if (!isWord) return { start, end: endOfPhrase(text, start) };
  // In `ssn= city=Leeds` the value is empty.
  return start > after && !/\d/.test(first) ? undefined : wordAt(text, start);
}

function wordAt(text: string, start: number): FieldValue {
  WORD_STOP.lastIndex = start;
  const end = WORD_STOP.exec(text)?.index ?? text.length;
  return { start, end: end > start && text[end - 1] === "." ? end - 1 : end };
}

function endOfPhrase(text: string, start: number): number {
  let depth = 0;
  VALUE_STOP.lastIndex = start;
  for (let stop; (stop = VALUE_STOP.exec(text));) {
    if ("([{".includes(stop[0])) depth++;
    else if (")]}".includes(stop[0]) && depth > 0) depth--;
    else if (depth === 0 || stop[0] === "\n") return trimEnd(text, start, stop.index);
  }
  return trimEnd(text, start, text.length);
}

/** The lines that are indented under a label, or else the line below it if that has no label of its own. */
function blockBelow(text: string, label: number, mark: number, firstLine: number): FieldValue | undefined {
  const indent = LINE_LEAD.exec(text.slice(Math.max(0, label - 200), label))?.[1]?.length ?? 0;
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
  const isFlushList = text.startsWith("- ", start) && text[mark] !== "|" && text[mark] !== ">";
  return { start: isFlushList ? start + 2 : start, end };
}

function elementText(text: string, label: number, after: number): FieldValue | undefined {
  if (text[after - 2] === "/") return undefined;
  const name = text.slice(text.lastIndexOf("<", label) + 1, after - 1).split(" ")[0];
  const closingTag = `</${name}>`;
  // A placeholder in a sentence, such as <ssn>, has a space after it and is never closed.
  if (/[ .,"'`]/.test(text.charAt(after)) && !text.slice(after, after + 500).includes(closingTag)) return undefined;
  const end = text.indexOf(closingTag, after);
  return { start: after, end: end === -1 ? text.length : end };
}
