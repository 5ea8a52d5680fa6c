import { labelTurns } from "@/lib/engine/reading/labels/grid";
import type { Marker } from "@/lib/engine/reading/labels/marker";
import { containerOf, keyOf, MAX_DEPTH, scalarAt, type Node, type Source } from "@/lib/engine/reading/node";
import { skipSpace, trimEnd } from "./extent";
import { readHtmlTables } from "./html-tables";

const TAG = /<(\/?)([A-Za-z][\w:.-]{0,100})(\s[^<>]{0,2000})?\/?>/g;
const ATTRIBUTE = /\s([\w:.-]{1,60})=(?:"([^"]*)"|'([^']*)')/g;
const NEVER_CLOSED = /^(?:br|hr|img|input|link|col|wbr)$/i;
const NAMES_THE_NEXT = /^(?:dt|key|label)$/i;

/** Reads HTML and XML, whole or cut, into the same lists and maps as JSON. Labels the cells of HTML's tables. */
export function readMarkup(source: Source, marker: Marker, roots: Node): void {
  const { text } = source;
  const open: { node: Node; tag: string }[] = [];
  // What a reader of the page would see, in order. Tables have their own rules.
  let shown: Node[] = [];
  let [from, tables] = [0, 0];
  let named: string | undefined;

  const addText = (end: number) => {
    const start = skipSpace(text, text[from] === ":" ? from + 1 : from, end);
    const top = open.at(-1);
    if (start === end || (!top && shown.length === 0)) return;
    const node = scalarAt(source, start, trimEnd(text, start, end), "quoted");
    top?.node.add(node, keyOf("value"));
    if (named && !NAMES_THE_NEXT.test(top?.tag ?? "")) marker.markCell(node, named);
    named = open.slice(-2).some(({ tag }) => NAMES_THE_NEXT.test(tag)) ? marker.labelIn(node) : undefined;
    if (tables === 0) shown.push(node);
  };
  const close = () => {
    const { node, tag } = open.pop() as (typeof open)[number];
    const parent = open.length % MAX_DEPTH === 0 ? roots : (open.at(-1)?.node as Node);
    if (!/^table$/i.test(tag)) parent.add(simplified(node), keyOf(tag.slice(tag.indexOf(":") + 1)));
    else tables--;
  };

  for (const { 0: whole, 1: slash, 2: tag = "", 3: attributes = "", index } of text.matchAll(TAG)) {
    addText(index);
    from = index + whole.length;
    if (slash) {
      const depth = open
        .slice(-8)
        .reverse()
        .findIndex((each) => each.tag === tag);
      for (let closed = 0; closed <= depth; closed++) close();
      continue;
    }
    const node = containerOf("map", source, index);
    for (const { 0: pair, 1: name = "", 2: double, 3: single = "", index: at } of attributes.matchAll(ATTRIBUTE)) {
      const end = index + 1 + tag.length + at + pair.length - 1;
      const value = node.add(scalarAt(source, end - (double ?? single).length, end, "quoted"), keyOf(name));
      const label = /^(?:value|val|v|amount|content)$/i.test(name) && (named ?? marker.labelOf(tag));
      if (label) marker.markCell(value, label);
    }
    if (/^(?:input|select|textarea)$/i.test(tag) && /\svalue=|\/$/.test(attributes)) named = undefined;
    open.push({ node, tag });
    if (/^table$/i.test(tag) && tables++ === 0) {
      labelTurns(shown, marker);
      shown = [];
    }
    if (whole.endsWith("/>") || NEVER_CLOSED.test(tag)) close();
  }
  addText(text.length);
  while (open.length > 0) close();
  labelTurns(shown, marker);
  readHtmlTables(source, marker);
}

/** An element with only text is that text, and one whose children are all alike is a list of them. */
function simplified(element: Node): Node {
  const { items = [] } = element;
  const [first] = items;
  if (items.length === 1 && first?.name === "value") return first;
  const last = items.at(-1)?.name;
  const alike = items.filter(({ name }) => name === last);
  const isList = last !== "value" && alike.length > 1 && items.slice(-alike.length).every(({ name }) => name === last);
  if (!isList || (alike.length < items.length && items.some(({ name }) => /^(?:name|key|label)$/i.test(name))))
    return element;
  element.form = "list";
  element.items = alike;
  for (const item of alike) item.key = undefined;
  return element;
}
