import type { Range } from "@/lib/engine/text/spans";
import type { Labelled } from "./finder";

/**
 * `string`, `number` and `word` (true, false, null) are JSON's. `quoted` and `bare` are any other notation's.
 * A `sequence` holds things that only follow one another, as the blocks of a result or the documents in a text do.
 */
export type Form = "string" | "number" | "word" | "quoted" | "bare" | "list" | "map" | "sequence";

/** A labelled value of a text, and how a replacement must be written there. */
export interface Value extends Labelled {
  /** Set if it was found as one. */
  readonly node?: Node;
  /** The replacement needs these quotes around it. */
  readonly quote?: string;
}

/** A text in which nodes stand. */
export interface Source {
  readonly text: string;
  readonly values: Value[];
}

/** One shape for JSON, reprs, YAML, markup and the cells of tables, so that one set of rules labels them all. */
export class Node implements Range {
  /** Of a list, a map or a sequence. */
  items: Node[] | undefined = undefined;
  key: Node | undefined = undefined;
  parent: Node | undefined = undefined;
  /** It stands where JSON has a value, so a replacement must be a JSON string. */
  isJson = false;
  /** What a string holds, where that has a structure of its own. */
  inner: { readonly root: Node; readonly source: Source } | undefined = undefined;
  /** Only for a node with no source. Otherwise they are among the source's values. */
  labels: Labelled[] | undefined = undefined;

  constructor(
    public form: Form,
    readonly source: Source | undefined,
    readonly start: number,
    public end: number,
    /** A scalar's, without its quotes and escapes. For a list, the name before it, as in `Row(…)`. */
    readonly text = "",
  ) {}

  get isScalar(): boolean {
    return this.items === undefined;
  }

  get name(): string {
    return this.key?.text ?? "";
  }

  add(item: Node, key?: Node): Node {
    if (key) item.key = key;
    item.parent = this;
    this.items?.push(item);
    return item;
  }
}

export function containerOf(form: Form, source?: Source, start = 0, name = ""): Node {
  const node = new Node(form, source, start, start, name);
  node.items = [];
  return node;
}

export function scalarAt(source: Source, start: number, end: number, form: Form = "bare"): Node {
  return new Node(form, source, start, end, source.text.slice(start, end));
}

/** A key that is not written in the text. */
export const keyOf = (name: string) => new Node("bare", undefined, 0, 0, name);

/** Deeper things are read as if they stood by themselves, which bounds the stack. */
export const MAX_DEPTH = 48;

/** Headings whose rows are elsewhere. */
export function headingsNode(names: readonly { text: string }[], key = "columns"): Node {
  const list = containerOf("list");
  list.key = keyOf(key);
  for (const { text } of names) list.add(keyOf(text));
  return list;
}
