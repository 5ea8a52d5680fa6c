import { getOwn, isJsonObject, setOwn, stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { EscapeDepthError } from "@/lib/engine/text/escapes";
import { holdsMedia, isBase64Member, isDeclaredText } from "@/lib/engine/text/media";
import { applySpans, type Span } from "@/lib/engine/text/spans";
import { readBase64, type Base64Text } from "./decoding/base64";
import type { Finder, Labelled } from "./finder";
import { isValueKey } from "./labels/shapes";
import { containerOf, keyOf, Node } from "./node";
import { findInNumber, findInString, NO_LABELS } from "./search";

/** The protocol's own keys, which are never renamed or taken for data. The value of a `FIXED` one is not data either. */
export interface Frame {
  readonly [key: string]: Frame;
}
export const DATA: Frame = {};
const FIXED: Frame = {};
export const RESULT: Frame = {
  content: {
    type: FIXED,
    size: FIXED,
    annotations: { audience: FIXED, priority: FIXED, lastModified: FIXED },
    resource: { uri: DATA, mimeType: DATA, text: DATA, blob: DATA, _meta: DATA },
    ...{ text: DATA, data: DATA, mimeType: DATA, uri: DATA, name: DATA, title: DATA, description: DATA, _meta: DATA },
  },
  resultType: FIXED,
  isError: DATA,
  structuredContent: DATA,
  _meta: DATA,
};

/** Whether the test holds for any key, string or number that is data. It builds nothing, for the sake of clean calls. */
export function someText(value: Json, frame: Frame, test: (text: string) => boolean): boolean {
  if (value === null || value === undefined || typeof value === "boolean") return false;
  if (Array.isArray(value)) return value.some((item) => someText(item, frame, test));
  if (!isJsonObject(value)) return test(String(value));
  for (const key of Object.keys(value)) {
    const member = value[key] as Json;
    const inner = frame === DATA ? undefined : getOwn(frame, key);
    if (!inner && test(key)) return true;
    if (typeof member === "string" && isBase64Member(value, key, member)) {
      if (!holdsMedia(value)) return true;
    } else if (inner !== FIXED && someText(member, inner ?? DATA, test)) return true;
  }
  return false;
}

/** A payload as a tree, and the way back from the tree to a payload. */
export class Payload {
  readonly root: Node;
  /** Every string and key that is data. */
  readonly strings: Node[] = [];
  readonly #blobs = new Map<Node, Base64Text>();

  constructor(
    private readonly value: Json,
    frame: Frame,
  ) {
    this.root = this.#nodeOf(value, frame);
  }

  /** With what the finder finds replaced. What does not change is the same object. */
  rewritten(finder: Finder): Json {
    return this.#rewrite(this.value, this.root, NO_LABELS, finder);
  }

  #nodeOf(value: Json, frame: Frame): Node {
    if (typeof value === "string") return this.#string(new Node("string", undefined, 0, 0, value));
    if (value === null || value === undefined || typeof value === "boolean") return wordOf(String(value));
    if (Array.isArray(value)) {
      const list = containerOf(frame === DATA ? "list" : "sequence");
      for (const item of value) list.add(this.#nodeOf(item, frame));
      return list;
    }
    if (!isJsonObject(value)) return new Node("number", undefined, 0, 0, String(value));

    const map = containerOf(frame === DATA ? "map" : "sequence");
    for (const key of Object.keys(value)) {
      const inner = frame === DATA ? undefined : getOwn(frame, key);
      map.add(
        inner === FIXED ? wordOf("") : this.#memberOf(value, key, inner),
        inner ? undefined : this.#string(keyOf(key)),
      );
    }
    return map;
  }

  #memberOf(object: JsonObject, key: string, frame = DATA): Node {
    const value = object[key] as Json;
    if (typeof value !== "string" || !isBase64Member(object, key, value)) return this.#nodeOf(value, frame);
    const blob = holdsMedia(object) ? undefined : readBase64(value, isDeclaredText(object));
    if (!blob) return wordOf("");
    const node = this.#nodeOf(blob.text, DATA);
    this.#blobs.set(node, blob);
    return node;
  }

  #string(node: Node): Node {
    this.strings.push(node);
    return node;
  }

  #rewrite(value: Json, node: Node, outer: readonly Labelled[], finder: Finder): Json {
    const [own] = node.labels ?? NO_LABELS;
    if (own && finder.replaceValue) {
      return finder.replaceValue(own.label, typeof value === "string" ? value : stringifyJson(value)) ?? value;
    }
    const labels = labelsOf(node, outer);
    if (node.form === "number") return findInNumber(node.text, labels, finder)?.replacement ?? value;
    if (node.form === "string") {
      const text = rewriteString(node, labels, finder);
      return text === node.text ? value : (this.#blobs.get(node)?.encode(text) ?? text);
    }
    const { items = [] } = node;
    if (isJsonObject(value)) return this.#rewriteObject(value, items, labels, finder);
    if (!Array.isArray(value)) return value;
    const rewritten = items.map((item, index) => this.#rewrite(value[index] as Json, item, labels, finder));
    return rewritten.some((item, index) => item !== value[index]) ? rewritten : value;
  }

  #rewriteObject(
    object: JsonObject,
    members: readonly Node[],
    labels: readonly Labelled[],
    finder: Finder,
  ): JsonObject {
    const keys = Object.keys(object);
    let copy: JsonObject | undefined;
    let renamed = 0;
    members.forEach((member, index) => {
      const key = keys[index] as string;
      const value = this.#rewrite(object[key] as Json, member, labels, finder);
      let name = member.key ? rewriteString(member.key, NO_LABELS, finder, true) : key;
      if (!copy && name === key && value === object[key]) return;

      copy ??= Object.fromEntries(keys.slice(0, index).map((earlier) => [earlier, object[earlier] as Json]));
      // Two keys that became the same placeholder must not swallow one another's values.
      const wanted = name;
      while (name !== key && (Object.hasOwn(copy, name) || Object.hasOwn(object, name)))
        name = `${wanted} ${++renamed + 1}`;
      setOwn(copy, name, value);
    });
    return copy ?? object;
  }
}

const wordOf = (text: string) => new Node("word", undefined, 0, 0, text);

function labelsOf({ labels = [], key, name, text }: Node, outer: readonly Labelled[]): readonly Labelled[] {
  if (outer.length === 0) return labels;
  const isRenamed = key !== undefined && !isValueKey(name);
  const inherited = outer
    .slice(0, 8)
    .map(({ label, isOuter }) => ({ label, start: 0, end: text.length, isOuter: isOuter || isRenamed }));
  return labels.concat(inherited);
}

export function spansIn(node: Node, labels: readonly Labelled[], finder: Finder, isKey = false): Span[] {
  const found = findInString(node, labels, finder, { layer: 0, decodes: true, isKey });
  return finder.across?.(node.text, found) ?? found;
}

function rewriteString(node: Node, labels: readonly Labelled[], finder: Finder, isKey = false): string {
  try {
    return applySpans(node.text, spansIn(node, labels, finder, isKey));
  } catch (error) {
    if (error instanceof EscapeDepthError && finder.unreadable !== undefined) return finder.unreadable;
    throw error;
  }
}
