import type { Node } from "@/lib/engine/reading/node";
import type { Marker } from "./marker";
import { ABOUT_A_FIELD, holdsValue, isDescriptorKey, isValueKey, NAME_KEY } from "./shapes";

const ID_KEY = /(?:^|[_-])(?:g|uu)?id$|[a-z]Id$|^id[A-Z_]|^(?:key|ref|field|column|code|slug|accessor\w*|api_?name)$/;
const MAP_OF_NAMES = /(?:names|labels|titles|headers|headings|columns|fields|questions|map(?:ping)?s?|legend)$/i;
/** `customfield_7`, `B` or `fldXq2Tz`, and no word. */
const OPAQUE = /\d|^[A-Z]{1,2}$|^__|[A-Z].{0,2}[A-Z].{0,3}[A-Z]/;

/** Where a payload gives its fields ids in one place, and their values by id in another. */
export class Aliases {
  readonly #labels = new Map<string, string>();
  /** The maps that say what an id stands for. */
  readonly #definitions = new Set<Node>();

  constructor(private readonly marker: Marker) {}

  /** From `{"7": "Salary"}`, `{"7": {name: "Salary"}}` and `{id: 7, name: "Salary"}`. */
  collect(map: Node): void {
    const { items = [] } = map;
    for (const member of items) {
      const isId = (OPAQUE.test(member.name) || MAP_OF_NAMES.test(map.name)) && !isPlainWord(member.name);
      const label = isId && (this.marker.labelIn(member) ?? this.#nameOf(member));
      if (!label) continue;
      this.#labels.set(member.name, label);
      this.#definitions.add(member);
    }
    // A record with a value of its own defines nothing, and its ids are its own.
    const label = items.some((member) => isValueKey(member.name) && member.isScalar && member.form !== "word")
      ? undefined
      : this.#nameOf(map);
    for (const { name, text } of label ? withNested(items, 2) : []) {
      if (label && ID_KEY.test(name) && text !== "" && !this.marker.labelOf(text)) this.#labels.set(text, label);
    }
    if (label) this.#definitions.add(map);
  }

  /** Marks the values, and returns the labels of those that it found. */
  apply(root: Node): Set<string> {
    const used = new Set<string>();
    const mark = (node: Node, label: string) => {
      used.add(label);
      this.marker.markCell(node, label);
    };
    const visit = (node: Node): void => {
      if (node.inner) visit(node.inner.root);
      if (!node.items || this.#definitions.has(node)) return;
      const label = node.form === "map" ? this.#referredToBy(node) : undefined;
      for (const item of node.items) {
        const byKey = item.key && !this.#definitions.has(item) && this.#labels.get(item.name);
        if (byKey) mark(item, byKey);
        else if (label && holdsValue(item)) mark(item, label);
        else visit(item);
      }
    };
    if (this.#labels.size > 0) visit(root);
    return used;
  }

  #nameOf({ form, items = [] }: Node): string | undefined {
    for (const member of form === "map" ? items.slice(0, 60) : []) {
      const label = NAME_KEY.test(member.name) && this.marker.labelIn(member);
      if (label) return label;
    }
    return undefined;
  }

  /** From `{field_id: 7, value: …}` and `{field: {id: 7}, value: …}`. */
  #referredToBy({ items = [] }: Node): string | undefined {
    const namesItsField = items.some(({ name }) => /field|column|question|attribute|property/i.test(name));
    for (const member of items) {
      if (!ID_KEY.test(member.name) && !/^(?:question|attribute|property|name)$/i.test(member.name)) continue;
      // Beside a field's id, a plain `id` is the row's own.
      if (member.name === "id" && (namesItsField || !items.some(({ name }) => isValueKey(name) || name === "text")))
        continue;
      const id = member.items?.find(({ name }) => ID_KEY.test(name)) ?? member;
      const label = this.#labels.get(id.text);
      if (label) return label;
    }
    return undefined;
  }
}

const isPlainWord = (key: string) => key.length > 1 && (NAME_KEY.test(key) || isDescriptorKey(key) || isValueKey(key));

/** A field's id may stand a little deeper than its name. */
function withNested(members: readonly Node[], depth: number): Node[] {
  const holdsId = ({ form, name }: Node) =>
    depth > 0 && form === "map" && ABOUT_A_FIELD.test(name) && !/type/i.test(name);
  return members.flatMap((member) => (holdsId(member) ? withNested(member.items ?? [], depth - 1) : member));
}
