import { addSpans, mergeSpans, type Range, type Span } from "@/lib/engine/text/spans";
import { mayBeEncoded, unescapedPart } from "./decoding/encoded-parts";
import type { Finder, Labelled, Passage } from "./finder";
import { endOfLiteral } from "./formats/extent";
import { isValueKey } from "./labels/shapes";
import type { Node, Value } from "./node";
import { Text, type Prose } from "./text";
import { ValueIndex } from "./value-index";

export const NO_LABELS: readonly Labelled[] = [];
const HAS_STRUCTURE = /[[{\\\r\n]|^"/;

export const mayHold = (text: string, finder: Finder) => finder.mayMatch(text) || mayBeEncoded(text);

interface Place {
  readonly layer: number;
  readonly decodes: boolean;
  readonly isKey: boolean;
}

/** What a finder finds in a string, as merged spans of its `text`. `labels` are those of the whole string. */
export function findInString(
  node: Node,
  labels: readonly Labelled[],
  finder: Finder,
  { layer, decodes, isKey }: Place,
): Span[] {
  const { text, inner } = node;
  if (inner) return findInRead(inner.source as Text, labels, finder);
  if (!finder.find) return [];
  const isEncoded = decodes ? mayBeEncoded(text) : text.includes("\\u");
  if (labels.length === 0 && !isEncoded && !finder.mayMatch(text)) return [];
  if (isEncoded || HAS_STRUCTURE.test(text)) return findInRead(new Text(text, layer, decodes), labels, finder);
  return mergeSpans(finder.find(passageWith(text, labels, isKey)));
}

export function passageWith(text: string, values: readonly Labelled[], isKey = false): Passage {
  let index: ValueIndex | undefined;
  const labelsAt = (offset: number) => (values.length === 0 ? values : (index ??= new ValueIndex(values)).at(offset));
  return { text, isKey, values, labelsAt };
}

/** Merged spans of the text as it is written. `outer` are the labels that it has from where it stands. */
function findInRead(text: Text, outer: readonly Labelled[], finder: Finder): Span[] {
  const { display } = text;
  const given = display ? outer.map((value) => ({ ...value, ...display.fromSource(value) })) : outer;
  const values = new ValueIndex<Value>([...given, ...withExtents(text)]);
  const spans = finder.replaceValue ? wholeValues(text, values.values, finder) : [];
  const isTaken = ({ start, end }: Range) => finder.replaceValue && values.at(start).some((value) => value.end >= end);

  for (const piece of text.pieces) {
    if (!(piece.inner || finder.find) || isTaken(piece)) continue;
    const labels = finder.find ? labelsOf(piece, values) : NO_LABELS;
    if (piece.form === "number") {
      const found = findInNumber(piece.text, labels, finder);
      if (found)
        spans.push({ ...found, start: piece.start, end: piece.end, replacement: JSON.stringify(found.replacement) });
      continue;
    }
    const found = findInString(piece, labels, finder, {
      layer: text.layer + 1,
      decodes: text.decodes,
      isKey: !piece.parent,
    });
    if (found.length > 0) addSpans(spans, asWrittenIn(text, piece, found), piece.start);
  }
  for (const prose of text.prose) findInProse(text, prose, values, finder, spans);

  let found = mergeSpans(spans);
  if (display) found = found.map((span) => ({ ...span, ...display.toSource(span) }));
  const wasDecoded = display || text.prose.some(({ parts }) => parts.some(({ part }) => !part.isAlsoPlain));
  if (!wasDecoded || !finder.asWritten) return found;
  return mergeSpans(found.concat(findInRead(new Text(text.written, text.layer, false), NO_LABELS, finder.asWritten)));
}

export function findInNumber(digits: string, labels: readonly Labelled[], finder: Finder): Span | undefined {
  return labels.length > 0 || finder.mayMatch(digits) ? finder.find?.(passageWith(digits, labels))[0] : undefined;
}

function asWrittenIn({ text }: Text, piece: Node, found: Span[]): Span[] {
  const part = unescapedPart(text.slice(piece.start, piece.end), 0, false);
  if (part) return part.restore(found);
  return piece.isJson ? found.map((span) => ({ ...span, replacement: escaped(span.replacement) })) : found;
}

const escaped = (text: string) => JSON.stringify(text).slice(1, -1);

function findInProse(text: Text, prose: Prose, values: ValueIndex<Value>, finder: Finder, spans: Span[]): void {
  const labelsIn = (start: number, end: number) =>
    finder.find
      ? values.within(start, end).map((value) => ({
          label: value.label,
          start: Math.max(value.start, start) - start,
          end: Math.min(value.end, end) - start,
          isOuter: value.isOuter || value.node?.items !== undefined,
        }))
      : NO_LABELS;
  const findPlain = (start: number, end: number) => {
    const [plain, labels] = [text.text.slice(start, end), labelsIn(start, end)];
    if (finder.find && plain !== "" && (labels.length > 0 || finder.mayMatch(plain)))
      addSpans(spans, finder.find(passageWith(plain, labels)), start);
  };

  let from = prose.start;
  for (const { part, text: read } of prose.parts) {
    const [start, end] = [prose.start + part.start, prose.start + part.end];
    if (!part.isAlsoPlain) {
      findPlain(from, start);
      from = end;
    }
    const labels = labelsIn(start, end).map((value) => ({ ...value, ...part.fromSource(value) }));
    if (!read && !(finder.find && (labels.length > 0 || mayHold(part.text, finder)))) continue;
    const found = findInRead(read ?? new Text(part.text, text.layer + 1, text.decodes), labels, finder);
    addSpans(spans, part.restore(part.isWhole && finder.across ? finder.across(part.text, found) : found), start);
  }
  findPlain(from, prose.end);
}

function labelsOf(piece: Node, values: ValueIndex<Value>): readonly Labelled[] {
  const around = piece.parent ? values.at(piece.start) : NO_LABELS;
  if (around.length === 0) return NO_LABELS;
  const isRenamed = piece.key !== undefined && !isValueKey(piece.name);
  return around.map(({ label, isOuter, node }: Value) => ({
    label,
    start: 0,
    end: piece.text.length,
    isOuter:
      isOuter ||
      (node !== piece &&
        (isRenamed || (node !== piece.parent && piece.parent?.key !== undefined && node?.form === "map"))),
  }));
}

/** A list or a map that stopped making sense still ends at its closing bracket, or with the text. */
function withExtents({ text, values }: Text): Value[] {
  let end = 0;
  const open = values.filter((value) => value.end === -1).sort((a, b) => a.start - b.start);
  const closed = open.flatMap((value) =>
    value.start < end ? [] : { ...value, end: (end = endOfLiteral(text, value.start)) },
  );
  return values.filter((value) => value.end > value.start || value.node?.form === "string").concat(closed);
}

/** Of values that overlap, the first is replaced together with the others. */
function wholeValues({ text }: Text, values: readonly Value[], { replaceValue }: Finder): Span[] {
  const spans: Span[] = [];
  for (let index = 0; index < values.length;) {
    const { label, start, end: own, node, quote: given = "" } = values[index++] as Value;
    let end = own;
    for (let next; (next = values[index]) && next.start < end; index++) end = Math.max(end, next.end);
    const isString = node?.form === "string" && end === own;
    const replacement = replaceValue?.(label, isString ? node.text : text.slice(start, end));
    if (replacement === undefined) continue;
    const quote = node?.isJson && node.form !== "string" && node.form !== "quoted" ? '"' : given;
    spans.push({
      start,
      end,
      replacement: quote + (quote || node?.isJson ? escaped(replacement) : replacement) + quote,
    });
  }
  return spans;
}
