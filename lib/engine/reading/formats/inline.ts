// Labels that stand before their values: YAML, `key=value`, prose, XML, and Python or JavaScript literals.
import type { Marker } from "@/lib/engine/reading/labels/marker";
import type { Source } from "@/lib/engine/reading/node";
import { endOfLine } from "./extent";
import { clauseAt, elementText, numberAt, valueAfter, type Extent } from "./inline-values";
import { NAMES_WITH_COLONS } from "./table-rows";

/** With no operator, as in "SSN is 512-44-0193", only a long number is taken for the value. */
const NUMBER = "[$€£]?\\d[\\d,./-]{3,4}\\d|[$€£]\\d|(?<=(?:is|was|of) )\\d[\\d ]{3,5}\\d";
const LINK = "(?: (?:is|was|has been))?(?: (?:of|now|IN|in(?= \\()|LIKE|(?:set|\\p{Ll}{3,12}ed) (?:from|to)))?";
const BEFORE_NUMBER = `(?<=[\\p{L})])${LINK} (?:\\(?["'])?(?=${NUMBER})`;
/** Whose it is shows that the words after "is" are a value. */
const BEFORE_WORDS = "(?= is )(?<=(?:['’]s|\\b(?:[Hh]is|[Hh]er|[Tt]heir|[Mm]y)) [\\p{L}_ ]{1,40}) is ";
/** The new value of a change. */
const THEN = new RegExp(`["']? (?:to|->|→) ["']?(?=${NUMBER})`, "y");
const OPERATOR = new RegExp(
  `(=>|(?<![=!<>])=(?!=)|:(?![/])[:=]?(?:\\*{1,2}(?= |$)|</\\w{1,10}>)?| [-–—→]>? (?=[$€£]?\\d{3})|\\.{3,80} ?(?=[$€£]?\\d))|(${BEFORE_NUMBER})|(${BEFORE_WORDS})|<([\\w:.-]{1,100})(?=((?: [^<>]{0,200})?>))`,
  "gmu",
);
const MAY_HAVE_OPERATOR = /[:=<\d]| is /;
/** What may follow a name: its quote, also as CSV escapes it, or the end of its markup. */
const CLOSER = /^(?:""|["'`]\]?|\*{1,2}|<\/\w{1,10}>)$/;
const IN_A_LABEL = /[\p{L}\p{M}\p{N}_ ./#°'’+-]/u;
const UNSPACED_SCRIPT = /[\u3040-\u30ff\u3400-\u9fff]/;
const PROPERTY = /^(?:item\d+\.)?([A-Za-z-]{1,40});[\w-]+(?:[=;,][^:\n]{0,100})?$/;
const MAX_LOOKBACK = 160;
const MAX_WORDS = 7;
const MAX_NESTING = 4;

/** `text` is the source's, with the strings of its JSON blanked. `lines` are the starts of those that may hold a label. */
export function readInlineLabels(source: Source, text: string, lines: readonly number[], marker: Marker): void {
  // The ends of the values that hold the present place. Bounding them keeps the work linear.
  const open: number[] = [];
  let from = 0;
  for (const lineStart of lines) {
    const line = text.slice(lineStart, endOfLine(text, lineStart));
    if (!MAY_HAVE_OPERATOR.test(line) || NAMES_WITH_COLONS.test(line)) continue;
    OPERATOR.lastIndex = Math.max(0, from - lineStart);
    for (let found; (found = OPERATOR.exec(line));) {
      const [, operator, beforeNumber, beforeWords, tag, restOfTag = ""] = found;
      const [at, after] = [lineStart + found.index, lineStart + OPERATOR.lastIndex + restOfTag.length];
      const name = tag ? { label: marker.labelOf(tag) } : nameBefore(line, found.index, marker);
      if (!name?.label) continue;
      if (endsAString(line, found.index, OPERATOR.lastIndex)) continue;
      const value: Extent | undefined = tag
        ? elementText(text, tag, after)
        : beforeNumber
          ? numberAt(text, after)
          : beforeWords
            ? clauseAt(text, after)
            : valueAfter(text, at, after, operator ?? "", name.closer);
      if (!value || value.end <= value.start) continue;

      const { start, end, quote, isCompound } = value;
      source.values.push({ label: name.label, start, end, quote, isOuter: isCompound });
      THEN.lastIndex = end;
      if (beforeNumber && THEN.test(text)) source.values.push({ label: name.label, ...numberAt(text, THEN.lastIndex) });
      while ((open.at(-1) ?? Infinity) <= start) open.pop();
      if (isCompound && !marker.takesWhole && open.length < MAX_NESTING) open.push(end);
      else OPERATOR.lastIndex = Math.max(OPERATOR.lastIndex, (from = end) - lineStart);
    }
  }
}

/** In `print("SSN:", x)` the quote after the label starts no value. */
function endsAString(line: string, operator: number, after: number): boolean {
  const quote = /^ ?(["'])[\s,)+\]]/.exec(`${line.slice(after, after + 3)} `)?.[1];
  const before = line.slice(Math.max(0, operator - MAX_LOOKBACK), operator);
  return (
    quote !== undefined && before.includes(quote) && /^$|[\s(,=[f]/.test(before.charAt(before.lastIndexOf(quote) - 1))
  );
}

interface Name {
  readonly label: string | undefined;
  readonly closer?: string;
}

function nameBefore(line: string, operator: number, marker: Marker): Name | undefined {
  const before = line.slice(Math.max(0, operator - MAX_LOOKBACK), operator).trimEnd();
  if (!marker.vocabulary.mayBeIn(before)) return undefined;
  const closer = [13, 9, 8, 7, 6, 5, 4, 2, 1].map((length) => before.slice(-length)).find((end) => CLOSER.test(end));
  const rest = before.slice(0, before.length - (closer?.length ?? 0));

  const quote = closer?.charAt(0);
  if (quote === '"' || quote === "'") {
    // An escaped quote is read once it is unescaped.
    if (rest.endsWith("\\")) return undefined;
    // 'base salary' is another name. A text that was cut may have lost the opening quote.
    return { label: marker.labelOf(rest.slice(rest.lastIndexOf(quote) + 1)), closer: closer?.replace("]", "") };
  }
  const property = operator <= MAX_LOOKBACK && line[operator] === ":" ? PROPERTY.exec(rest)?.[1] : undefined;
  return { label: property ? marker.labelOf(property) : (longestLabel(rest, marker) ?? namedBefore(rest, marker)) };
}

/** `name=salary value=…`, on one line. */
function namedBefore(before: string, marker: Marker): string | undefined {
  const isValue = /[\s"'_]value$/i.test(before.slice(-6));
  const name =
    isValue &&
    /(?:name|key|field|label)["']? ?[:=] ?["']?([^"',;=:]{1,60}?)["']?[,;]? +["']?(?:\w{1,9}_)?value$/i.exec(before);
  return name && name[1] ? marker.labelOf(name[1]) : undefined;
}

/** Of the words at the end, the most that make a label. */
function longestLabel(before: string, marker: Marker): string | undefined {
  const starts: number[] = [];
  let at = before.length;
  for (; at > 0 && starts.length < MAX_WORDS; at--) {
    const char = before.charAt(at - 1);
    // A unit or an index in brackets belongs to the label.
    const opener = char === ")" || char === "]" ? before.lastIndexOf(char === ")" ? "(" : "[", at - 1) : -1;
    if (opener !== -1) {
      if (char === "]") starts.push(opener);
      at = opener + 1;
    } else if (!IN_A_LABEL.test(char)) break;
    else if (at < before.length && (char === " " || UNSPACED_SCRIPT.test(char))) starts.push(at);
  }
  if (starts.length < MAX_WORDS) starts.push(at);
  for (const start of starts.reverse()) {
    const label = marker.labelOf(before.slice(start));
    if (label) return label;
  }
  return undefined;
}
