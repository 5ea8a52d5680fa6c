import { EscapeDepthError, MAX_LAYERS } from "@/lib/engine/text/escapes";
import type { Range } from "@/lib/engine/text/spans";
import type { Decoded } from "./decoding/decoded";
import { withoutDisplay } from "./decoding/display";
import { encodedParts, mayBeEncoded, type EncodedPart } from "./decoding/encoded-parts";
import { sidesOfWordDiff } from "./decoding/word-diff";
import { endOfLine } from "./formats/extent";
import { readInlineLabels } from "./formats/inline";
import { readLiterals } from "./formats/literals";
import { noteLooseHeadings } from "./formats/loose-headings";
import { readMarkup } from "./formats/markup";
import { readFormParts, readNumberedPairs, readOutline } from "./formats/outline";
import { readSnapshot } from "./formats/snapshot";
import { readSql } from "./formats/sql";
import { readSeries } from "./formats/single-column";
import { readTables } from "./formats/tables";
import type { Marker } from "./labels/marker";
import { containerOf, type Node, type Source, type Value } from "./node";
import { ValueIndex } from "./value-index";

/** A stretch of a text that is not JSON, and the encoded parts of that. They count from its start. */
export interface Prose extends Range {
  readonly parts: readonly { readonly part: EncodedPart; text?: Text }[];
}

/** One string of a payload, or of another text, decoded and taken apart. */
export class Text implements Source {
  readonly text: string;
  /** The way back to `written`, if they differ. */
  readonly display: Decoded | undefined;
  readonly values: Value[] = [];
  readonly root = containerOf("sequence");
  /** JSON's strings, keys and numbers, in order. */
  readonly pieces: readonly Node[];
  readonly prose: Prose[] = [];
  #lines: readonly number[] = [];
  #isOnlyParts = false;

  constructor(
    readonly written: string,
    readonly layer: number,
    /** Without it, only JSON's escapes are undone. */
    readonly decodes = true,
  ) {
    if (layer > MAX_LAYERS) throw new EscapeDepthError();
    const sides = decodes ? sidesOfWordDiff(written) : undefined;
    if (sides) {
      [this.text, this.pieces] = [written, []];
      this.prose.push({ start: 0, end: written.length, parts: sides.map((part) => ({ part })) });
      this.#isOnlyParts = true;
      return;
    }
    this.display = decodes ? withoutDisplay(written) : undefined;
    this.text = this.display?.text ?? written;
    const { roots, pieces, hasProse } = readLiterals(this);
    for (const root of roots) this.root.add(root);
    this.pieces = pieces;

    let start = 0;
    for (const next of hasProse ? [...pieces, { start: this.text.length, end: 0 }] : []) {
      const text = this.text.slice(start, next.start);
      if (/[^\s"',:[\]{}]/.test(text)) {
        this.prose.push({ start, end: next.start, parts: encodedParts(text, decodes).map((part) => ({ part })) });
      }
      start = next.end;
    }
  }

  /** Reads the notations that are not JSON, here and in the texts within, and adds what they hold to the tree. */
  readStructure(marker: Marker, texts: Text[]): void {
    texts.push(this);
    if (this.prose.length > 0 && !this.#isOnlyParts) this.#readProse(marker);
    for (const piece of this.pieces) if (piece.form === "string") readInside(piece, this.layer + 1, marker, texts);
    for (const { parts } of this.prose) {
      for (const each of parts) {
        if (!mayHaveStructure(each.part.text, marker)) continue;
        each.text = new Text(each.part.text, this.layer + 1);
        each.text.readStructure(marker, texts);
        this.root.add(each.text.root);
      }
    }
  }

  /** Call when all values are labelled. */
  noteUnlocated(marker: Marker): void {
    const isEscaped = this.prose.some(({ parts }) =>
      parts.some(({ part }) => part.isAlsoPlain && part.text.includes("\n")),
    );
    if (this.#lines.length > 0 && !isEscaped) noteLooseHeadings(this, this.#lines, new ValueIndex(this.values), marker);
  }

  #readProse(marker: Marker): void {
    const { text, root } = this;
    const prose = this.#withoutStrings();
    const mayHaveLabel = (part: string) => marker.vocabulary.mayBeIn(part.replaceAll("&nbsp;", " "));
    const isOneLine = !text.includes("\n");
    // Ids may stand for a name that is given elsewhere.
    if (!isOneLine && /^ *(?:- |[\w"]+: *\r?$)|^(?:(?:name|key|field|label)\w*|[A-Z]\d+) *:/im.test(prose))
      readOutline(this, root);
    if (!mayHaveLabel(prose)) return;

    const lines: number[] = [];
    for (let start = 0; start < prose.length; start = endOfLine(prose, start) + 1) {
      if (isOneLine || mayHaveLabel(prose.slice(start, endOfLine(prose, start)))) lines.push(start);
    }
    readInlineLabels(this, prose, lines, marker);
    readTables(this, lines, marker, root);
    if (/<\/\w|\/>|<input\s/.test(prose)) readMarkup(this, marker, root);
    readSql(this, marker, root);
    if (isOneLine && !text.includes('"')) return;
    readSnapshot(this, marker);
    readNumberedPairs(this, marker);
    readFormParts(this, marker);
    readSeries(this, marker);
    this.#lines = lines;
  }

  /** What JSON's strings hold is read with them, and must not be taken for the structure around them. */
  #withoutStrings(): string {
    let [prose, from] = ["", 0];
    for (const { form, start, end } of this.pieces) {
      if (form !== "string") continue;
      prose += this.text.slice(from, start) + "\ufffc".repeat(end - start);
      from = end;
    }
    return prose + this.text.slice(from);
  }
}

/** Gives a string its structure, if it may have one. */
export function readInside(node: Node, layer: number, marker: Marker, texts: Text[]): void {
  if (!mayHaveStructure(node.text, marker)) return;
  const text = new Text(node.text, layer);
  text.readStructure(marker, texts);
  text.root.parent = node;
  node.inner = { root: text.root, source: text };
}

/** A label with something after it, rows without one, or an encoding that may hide either. */
function mayHaveStructure(text: string, { vocabulary }: Marker): boolean {
  if (text.length < 5) return false;
  if (!/[^!-~]|[:=,;|<[({%\\&]/.test(text)) return mayBeEncoded(text);
  return (
    /[[{]|[,;|\t].{0,200}[,;|\t\n]|\d\d[,;|]|[,;|]\d\d|\n\W{0,9}\d/.test(text) ||
    vocabulary.mayBeIn(text) ||
    mayBeEncoded(text)
  );
}
