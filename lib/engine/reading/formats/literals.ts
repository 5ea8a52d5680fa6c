import { endOfJsonString } from "@/lib/contracts/json";
import { containerOf, MAX_DEPTH, Node, scalarAt, type Source } from "@/lib/engine/reading/node";
import { unescapeText } from "@/lib/engine/text/escapes";
import { closingQuote, endOfLine, skipSpace, trimEnd } from "./extent";

export interface Literals {
  readonly roots: Node[];
  /** The strings, keys and numbers that are read by themselves and not as part of the text around them, in order. */
  readonly pieces: Node[];
  /** Whether there is anything besides JSON. */
  readonly hasProse: boolean;
}

// A bracket, or a quoted document as logs write it: body="{\"a\":1}".
const OPENER = /[[{(]|"(?=[[{]+\\)/g;
const JSON_SCALAR = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)(?=\s*(?:[,\]}]|$))/y;
const BARE = /(?:[^\n,:=()[\]{}"']|(?<=\d):(?=\d))*/y;
const HOLDS_A_DOCUMENT = /[[{]\s*["[(]|\\[n"]/;

interface Open {
  readonly node: Node;
  /** All in it so far was JSON. */
  isStrict: boolean;
  key: Node | undefined;
}

/**
 * Reads what stands in brackets: JSON, and the lists, tuples and calls that other languages print. It may be cut
 * short, one of many or nested to any depth. Where it stops making sense, prose resumes.
 */
export function readLiterals(source: Source): Literals {
  return new LiteralReader(source).read();
}

class LiteralReader {
  readonly #roots: Node[] = [];
  readonly #pieces: Node[] = [];
  readonly #text: string;
  #hasProse = false;
  #open: Open[] = [];
  /** After a string that never closes no other can, and looking for each one's end would be quadratic. */
  #unclosed = "";

  constructor(private readonly source: Source) {
    this.#text = source.text;
  }

  read(): Literals {
    const text = this.#text;
    const last = trimEnd(text, 0, text.length);
    let at = text.startsWith('"') && endOfJsonString(text, 0) === last ? this.#loneString(0) : 0;
    while (at < last) {
      OPENER.lastIndex = at;
      const start = OPENER.exec(text)?.index ?? last;
      this.#hasProse ||= skipSpace(text, at, start) < start;
      if (start === last) break;
      at = text[start] === '"' ? this.#loneString(start) : this.#brackets(start);
    }
    return { roots: this.#roots, pieces: this.#pieces, hasProse: this.#hasProse };
  }

  #loneString(start: number): number {
    const end = this.#endOfString(start);
    this.#hasProse ||= end === -1;
    if (end === -1) return start + 1;
    this.#roots.push(this.#piece(start + 1, end - 1, true));
    return end;
  }

  #piece(start: number, end: number, isJson: boolean): Node {
    const node = new Node("string", this.source, start, end, unescapeText(this.#text.slice(start, end)));
    node.isJson = isJson;
    this.#pieces.push(node);
    return node;
  }

  #endOfString(start: number): number {
    const text = this.#text;
    const quote = text.charAt(start);
    if (this.#unclosed.includes(quote)) return -1;
    const end = quote === '"' ? endOfJsonString(text, start) : closingQuote(text, start) + 1;
    if (end !== -1 && end <= text.length) return end;
    this.#unclosed += quote;
    return -1;
  }

  /** Returns where the brackets close, or stop making sense. */
  #brackets(start: number): number {
    const text = this.#text;
    const callee = text[start] === "(" && /\w/.test(text.charAt(start - 1)) ? "call" : "";
    let at = this.#begin(start, start, callee);
    for (let top; (top = this.#open.at(-1)) && (at = skipSpace(text, at)) < text.length;) {
      const char = text.charAt(at);
      if (char === ",") {
        top.key = undefined;
        at++;
      } else if (char === "]" || char === "}" || char === ")") {
        top.node.end = ++at;
        this.#open.pop();
      } else if (char === "[" || char === "{" || char === "(") {
        at = this.#begin(at, at, "");
      } else {
        const next = char === '"' || char === "'" ? this.#string(top, at) : this.#bare(top, at);
        if (next < 0) return this.#abandon(-next);
        at = next;
      }
    }
    if (this.#open.length > 0) return this.#abandon(at);
    // Most brackets in prose and source code hold nothing that a rule could use.
    const root = this.#roots.at(-1);
    if (root?.start === start && (root.items?.length === 0 || (callee && root.items?.every(isBareWord))))
      this.#roots.pop();
    return at;
  }

  /** What was not closed keeps an end of -1. */
  #abandon(at: number): number {
    this.#open = [];
    this.#hasProse = true;
    return at;
  }

  #begin(start: number, bracket: number, name: string): number {
    const char = this.#text[bracket];
    const node = containerOf(char === "{" ? "map" : "list", this.source, start, name);
    node.end = -1;
    const top = this.#open.at(-1);
    if (char === "(") this.#loosen(top);
    if (top && this.#open.length % MAX_DEPTH !== 0) this.#add(top, node);
    else {
      // The key that names it must still find its extent.
      if (top) this.#add(top, Object.assign(new Node("bare", this.source, start, -1), { isJson: top.isStrict }));
      this.#roots.push(node);
    }
    this.#open.push({ node, isStrict: char !== "(", key: undefined });
    return bracket + 1;
  }

  #add(top: Open, node: Node): void {
    node.isJson ||= top.isStrict || top.key?.form === "string";
    if (top.key) top.node.form = "map";
    top.node.add(node, top.key);
    top.key = undefined;
  }

  #loosen(top: Open | undefined): void {
    if (top) top.isStrict = false;
    this.#hasProse = true;
  }

  /** These two return where to go on, or its negative if the brackets end there. */
  #string(top: Open, start: number): number {
    const text = this.#text;
    const end = this.#endOfString(start);
    const next = end === -1 ? -1 : skipSpace(text, end);
    const isSubscript = text[next] === "]" && text[skipSpace(text, next + 1)] === "=";
    if (text[start] === "'" || text[next] === "=" || text[next] === ")" || isSubscript) this.#loosen(top);
    if (next === -1 || (next < text.length && !",:]})=".includes(text.charAt(next)))) {
      // The value that a cut goes through counts too, as far as it goes.
      const last = end !== -1 ? end - 1 : top.key?.form === "string" ? text.length : this.#endOfCut(start);
      this.#add(top, scalarAt(this.source, start + 1, last, "quoted"));
      return -(start + 1);
    }
    const isPiece = top.isStrict || HOLDS_A_DOCUMENT.test(text.slice(start + 1, end - 1));
    const node = isPiece
      ? this.#piece(start + 1, end - 1, text[start] === '"')
      : scalarAt(this.source, start + 1, end - 1, "quoted");
    return this.#place(top, node, next);
  }

  #endOfCut(start: number): number {
    return start + endOfLine(this.#text.slice(start, start + 1000), 0);
  }

  #bare(top: Open, start: number): number {
    const text = this.#text;
    JSON_SCALAR.lastIndex = start;
    if (top.isStrict && JSON_SCALAR.test(text)) {
      const node = scalarAt(this.source, start, JSON_SCALAR.lastIndex, text.charAt(start) <= "9" ? "number" : "word");
      if (node.form === "number") this.#pieces.push(node);
      this.#add(top, node);
      return node.end;
    }
    this.#loosen(top);
    // A symbol, as in `:salary => 1`.
    BARE.lastIndex = text[start] === ":" ? start + 1 : start;
    BARE.test(text);
    const stop = BARE.lastIndex;
    if (stop === start) return -(start + 1);
    const word = text.slice(start, trimEnd(text, start, stop));
    if (text[stop] === "(" && /^[A-Za-z_][\w.]*$/.test(word)) return this.#begin(start, stop, word);
    if (/^[ubrNE]$/.test(word) && /["']/.test(text.charAt(stop))) return stop;

    const node = scalarAt(this.source, start, start + word.length);
    const next = skipSpace(text, stop);
    if (next === text.length || ",:]})=".includes(text.charAt(next))) return this.#place(top, node, next);
    this.#add(top, node);
    return -stop;
  }

  #place(top: Open, node: Node, next: number): number {
    const char = this.#text[next];
    if (char !== ":" && char !== "=") {
      this.#add(top, node);
      return next;
    }
    // In `"ssn": a:b` there is no second key.
    if (top.key) this.#add(top, node);
    else top.key = node;
    return next + (this.#text[next + 1] === ">" ? 2 : 1);
  }
}

const isBareWord = ({ form, key }: Node) => form === "bare" && !key;
