import { lastAtOrBefore } from "@/lib/engine/reading/decoding/decoded";
import type { Node } from "@/lib/engine/reading/node";
import type { Marker } from "./marker";
import { cellsOf, holdsAValue, holdsValue, isCellsKey, isTypeName, isValueKey, looksLikeValue } from "./shapes";

const HEADINGS_KEY = /^(?:columns?|cols|fields|headers?|headings|column_?names)$/i;
const MAX_LISTS_FOR_A_ROW = 4;

/** Every list that may be a row, by its width and its place in the payload. */
export class RowIndex {
  readonly #rows = new Map<number, { places: number[]; nodes: Node[] }>();
  readonly #headings = new Map<number, number[]>();
  readonly #keys: number[] = [];
  readonly #extents = new Map<Node, { from: number; to: number }>();
  readonly #allHeadings: number[] = [];
  readonly #around = new Set<Node>();
  #place = 0;

  constructor(
    root: Node,
    private readonly wanted: ReadonlySet<Node>,
    private readonly marker: Marker,
  ) {
    for (const node of wanted) {
      this.#rows.set(node.items?.length ?? 0, { places: [], nodes: [] });
      this.#headings.set(node.items?.length ?? 0, []);
      for (let up: Node | undefined = node; up && !this.#around.has(up); up = up.parent) this.#around.add(up);
    }
    this.#visit(root, -1);
  }

  isAmongFirst(headings: Node, around: Node): boolean {
    const rankAt = (node: Node) => lastAtOrBefore(this.#allHeadings, this.#extent(node).from);
    return rankAt(headings) - rankAt(around) <= MAX_LISTS_FOR_A_ROW;
  }

  /** Whether records under the node name a wanted field themselves. */
  hasKeysIn(around: Node): boolean {
    const { from, to } = this.#extent(around);
    return (this.#keys[lastAtOrBefore(this.#keys, to)] ?? -1) >= from;
  }

  /** Of several lists of headings in a row, each has the rows up to the next, or else all before it. */
  rowsFor(headings: Node, width: number, around: Node): Node[] {
    const { places = [], nodes = [] } = this.#rows.get(width) ?? {};
    const between = (from: number, to: number) =>
      nodes.slice(lastAtOrBefore(places, from) + 1, lastAtOrBefore(places, to) + 1);
    const { from, to } = this.#extent(around);
    const others = this.#headings.get(width) ?? [];
    const own = this.#extent(headings).from;
    const rank = lastAtOrBefore(others, own);
    const count = lastAtOrBefore(others, to) - lastAtOrBefore(others, from);
    if (around.form === "map" && count <= MAX_LISTS_FOR_A_ROW) return between(from, to);
    const after = between(own, Math.min(to, others[rank + 1] ?? to));
    return after.length > 0 || (others[rank - 1] ?? -1) >= from ? after : between(from, own);
  }

  #extent(node: Node) {
    return this.#extents.get(node) ?? { from: 0, to: 0 };
  }

  /** Rows of the width `taken` belong to other headings. */
  #visit(node: Node, taken: number): void {
    const from = ++this.#place;
    const { items = [] } = node;
    if (this.wanted.has(node)) {
      this.#headings.get(items.length)?.push(from);
      this.#allHeadings.push(from);
    } else {
      const rows = items.length === taken ? undefined : this.#rows.get(items.length);
      if (
        rows &&
        node.items &&
        !this.#around.has(node) &&
        isRow(node) &&
        !items.some((item) => this.marker.labelIn(item.items?.[0]))
      ) {
        rows.places.push(from);
        rows.nodes.push(node);
      }
      const others =
        node.form === "map" &&
        !this.#around.has(node) &&
        items.find((item) => item.form === "list" && HEADINGS_KEY.test(item.name));
      const width = others && others.items?.every(isHeading) ? others.items.length : taken;
      if (node.inner) this.#visit(node.inner.root, width);
      for (const item of items) {
        if (item.key && this.marker.labelOf(item.name)) this.#keys.push(this.#place);
        this.#visit(item, width);
      }
    }
    if (this.#around.has(node)) this.#extents.set(node, { from, to: this.#place });
  }
}

const isHeading = (node: Node) =>
  node.items ? !node.items.some(({ name }) => isValueKey(name)) : node.form !== "number" && !looksLikeValue(node.text);

const isVariable = ({ form, text }: Node) =>
  form === "bare" && /^(?!none$|null$|nil$|true$|false$|nan$)[a-z_]/i.test(text);

function isRow(node: Node): boolean {
  const { form, items = [], name, parent, text } = node;
  if (form === "map") return parent?.form === "list" && cellsOf(node) === items;
  const isAlone = parent?.form === "sequence";
  if (form !== "list" || !(parent?.form === "list" || isCellsKey(name) || (isAlone && text === ""))) return false;
  // The arguments of a call, and a list of variables, are source code.
  const isCode = parent?.text !== "" && !node.key ? text !== "" : !parent?.key && !node.key && items.some(isVariable);
  if (isCode || items.every((item) => isTypeName(item.text)) || (isAlone && !items.some(holdsAValue))) return false;
  // As many rows as columns make a list that only looks like one row. Lists of other lengths are whole columns.
  const [first] = items;
  if (first && first.text === "" && cellsOf(first)?.length === items.length) return false;
  return items.some((item) => item.form !== "map" || item.items?.some(holdsValue));
}
