import type { Vocabulary } from "@/lib/engine/reading/finder";
import type { Node } from "@/lib/engine/reading/node";
import { holdsValue, isDescriptorKey, isTypeName, looksLikeValue } from "./shapes";
import { labelIn } from "./spelling";

const MAX_REMEMBERED = 5000;
/** Most strings of a large result are such, and each would be tried in every spelling. */
const PLAINLY_A_VALUE = /^[^\p{L}]*$|^[\w.+-]+@\w|^https?:|^[\w./-]+\/[\w-]+\.\w{2,4}$/u;

/** Knows a finder's labels, and puts them on the nodes of one payload. */
export class Marker {
  /** The labels that head data whose values were not found. */
  readonly unlocated = new Set<string>();
  readonly #known = new Map<string, string | null>();

  constructor(
    readonly vocabulary: Vocabulary,
    /** The finder takes a labelled value whole, so nothing inside one needs a label of its own. */
    readonly takesWhole: boolean,
  ) {}

  /** For keys and headings, which repeat. */
  labelOf(written: string): string | undefined {
    let label = this.#known.get(written);
    if (label === undefined) {
      label = labelIn(written, this.vocabulary) ?? null;
      if (this.#known.size < MAX_REMEMBERED) this.#known.set(written, label);
    }
    return label ?? undefined;
  }

  /** The label that a value spells, where names are data. */
  labelIn(node: Node | undefined): string | undefined {
    const isWords = node?.isScalar && node.form !== "number" && node.form !== "word" && node.text.length > 1;
    if (!isWords || !(node.text.includes("&") || this.vocabulary.mayBeIn(node.text))) return undefined;
    return PLAINLY_A_VALUE.test(node.text) ? undefined : this.labelOf(node.text);
  }

  /** A description of a field is no value of it. */
  mark(node: Node, label: string, isOuter = false): void {
    if (describesAField(node)) return;
    const { source, start, end } = node;
    if (source) source.values.push({ label, start, end, isOuter, node });
    else (node.labels ??= []).push({ label, start: 0, end: node.text.length, isOuter });
  }

  /** For a value that its place names. Of a cell that wraps it, the ids and types stay. */
  markCell(cell: Node, label: string, isOuter = false): void {
    if (cell.form === "map" || (cell.form === "list" && cell.text === "")) {
      const members = cell.items ?? [];
      const hasShown = members.some(holdsValue);
      for (const member of members) {
        const isData = !isDescriptorKey(member.name) || (hasShown && member.name === "label");
        const isShown = !hasShown || member.items || holdsValue(member) || looksLikeValue(member.text);
        if (isData && isShown) this.markCell(member, label, isOuter);
      }
    } else if (cell.form !== "word" && !/^(?:|-+|null|none|nan|\\N)$/i.test(cell.items ? "call" : cell.text.trim())) {
      const isHeadingAgain = this.takesWhole && this.labelIn(cell) === label;
      if (!isHeadingAgain && !(isTypeName(cell.text) && !/^[A-Z][a-z]+$/.test(cell.text)))
        this.mark(cell, label, isOuter);
    }
  }
}

function describesAField({ items, text, form, parent }: Node): boolean {
  // By itself, `Long` may be a surname.
  if (!items)
    return isTypeName(text) && (parent?.items?.slice(0, 20) ?? []).filter((item) => isTypeName(item.text)).length > 1;
  const isTyped = form === "map" && items.some((member) => member.name === "type" && isTypeName(member.text));
  return isTyped && items.every(({ name }) => isDescriptorKey(name));
}
