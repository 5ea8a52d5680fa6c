import { labelTurns } from "@/lib/engine/reading/labels/grid";
import type { Marker } from "@/lib/engine/reading/labels/marker";
import { containerOf, keyOf, MAX_DEPTH, scalarAt, type Node, type Source } from "@/lib/engine/reading/node";
import { trimEnd } from "./extent";

const LINE = /^( *)((?:(?:[-*]|\d{1,4}\.) +){0,4})(?:([\w"'*][\w"'* .-]{0,60}?) *:\**(?: +|\r?$))?/gm;
const NUMBERED_ITEM = /^ *(?:\d+\) +)*(\d+)[)#] +(?:\(\w+\) )?("?)(.*?)\2(?: => ("?)(.*?)\4)?\r?$/dgm;
const FORM_PART = /form-data; name="([^"\n]{1,200})"\r?\n(?:[\w-]{1,40}: .{1,200}\r?\n){0,3}\r?\n(.*)/dg;

interface Level {
  readonly node: Node;
  readonly indent: number;
}

/** Reads YAML, and any other lists and `key: value` lines that nest by their indentation. */
export function readOutline(source: Source, roots: Node): void {
  const { text } = source;
  const literals = new Map(roots.items?.map((node) => [node.start, node]));
  const levels: Level[] = [];
  /** The key of a line with no value, and where it goes. */
  let pending: { key: Node; into: Node; indent: number } | undefined;

  function enter(form: "list" | "map", indent: number): Node {
    const top = levels.at(-1);
    if (top?.indent === indent && top.node.form === form) return top.node;
    const node = containerOf(form, source);
    if (levels.length >= MAX_DEPTH) levels.length = 0;
    if (pending && indent >= pending.indent + (form === "map" ? 1 : 0)) pending.into.add(node, pending.key);
    else (levels.at(-1)?.node ?? roots).add(node);
    pending = undefined;
    levels.push({ node, indent });
    return node;
  }

  for (const { 0: lead, 1: spaces = "", 2: dashes = "", 3: name, index } of text.matchAll(LINE)) {
    const start = index + lead.length;
    const lineEnd = text.indexOf("\n", start);
    const end = trimEnd(text, start, lineEnd === -1 ? text.length : lineEnd);
    if (!dashes && !name) continue;
    let indent = spaces.length;
    const isOver = ({ node, indent: own }: Level) =>
      own > indent || (own === indent && node.form === "list" && !dashes);
    for (let top; (top = levels.at(-1)) && isOver(top);) levels.pop();

    let into: Node | undefined;
    for (const dash of dashes.match(/\S+ +/g) ?? []) {
      into = enter("list", indent);
      indent += dash.length;
    }
    const key = name === undefined ? undefined : keyOf(name.replace(/["'*]/g, ""));
    if (key) {
      // Records follow one another with nothing between them but the return of their first key.
      const top = levels.at(-1);
      if (
        top?.indent === indent &&
        top.node.form === "map" &&
        top.node.items?.[0]?.name === key.text &&
        top.node.items.length > 1
      )
        levels.pop();
      into = enter("map", indent);
    }
    pending = key && into && start >= end ? { key, into, indent } : undefined;
    if (start >= end) continue;
    const quotes = Number(end - start > 1 && /["']/.test(text.charAt(start)) && text[end - 1] === text[start]);
    into?.add(literals.get(start) ?? scalarAt(source, start + quotes, end - quotes, "quoted"), key);
  }
  roots.items = roots.items?.filter((node) => node.parent === roots);
}

/** A numbered list of names and values by turns, as a key-value store's shell prints a hash. */
export function readNumberedPairs(source: Source, marker: Marker): void {
  const cells: Node[] = [];
  for (const { 1: number, indices } of source.text.matchAll(NUMBERED_ITEM)) {
    if (number === "1") labelTurns(cells.splice(0), marker, true);
    for (const range of [indices?.[3], indices?.[5]]) if (range) cells.push(scalarAt(source, ...range, "quoted"));
  }
  labelTurns(cells, marker, true);
}

/** The parts of a form that was sent as `multipart/form-data`. */
export function readFormParts(source: Source, marker: Marker): void {
  for (const { 1: name = "", indices } of source.text.matchAll(FORM_PART)) {
    const label = marker.labelOf(name);
    if (label && indices?.[2]) marker.markCell(scalarAt(source, ...indices[2], "quoted"), label);
  }
}
