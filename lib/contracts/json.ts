import { LIMITS } from "./limits";

export type Json = null | boolean | number | string | RawNumber | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

// Long numbers cross the native parser and serializer as strings behind this unguessable mark.
const MARK = `raw-${crypto.getRandomValues(new Uint32Array(3)).join("")}:`;
const MARKED_NUMBER = new RegExp(`"${MARK}([^"]+)"`, "g");
let marksWritten: number | undefined;

/** A number that a double cannot hold, such as an id past 2^53. It keeps the digits it was written with. */
export class RawNumber {
  constructor(readonly text: string) {}

  valueOf(): number {
    return Number(this.text);
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string | number {
    if (marksWritten === undefined) return this.valueOf();
    marksWritten++;
    return MARK + this.text;
  }
}

export class JsonDepthError extends Error {
  constructor() {
    super(`JSON is nested deeper than the limit of ${LIMITS.jsonDepth} levels`);
  }
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof RawNumber);
}

/** Reads a key without reaching the prototype: `constructor` and `__proto__` are ordinary keys. */
export function getOwn<T>(object: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Writes a key as data, also when it is `__proto__`. */
export function setOwn<T>(object: Record<string, T>, key: string, value: T): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/**
 * `JSON.parse` that keeps the digits of long numbers. Throws `SyntaxError` or `JsonDepthError`.
 * `envelopeDepth` is the levels of protocol wrapping that do not count towards the nesting limit.
 */
export function parseJson(text: string, envelopeDepth = 0): Json {
  const longNumbers = scan(text, LIMITS.jsonDepth + envelopeDepth);
  // Parsed as written first, so that marking can never turn bad JSON into good.
  const plain = JSON.parse(text) as Json;
  if (longNumbers.length === 0) return plain;

  let marked = "";
  let copied = 0;
  for (const [start, end] of longNumbers) {
    marked += `${text.slice(copied, start)}"${MARK}${text.slice(start, end)}"`;
    copied = end;
  }
  return JSON.parse(marked + text.slice(copied), (_key, value: unknown) =>
    typeof value === "string" && value.startsWith(MARK) ? new RawNumber(value.slice(MARK.length)) : value,
  ) as Json;
}

/** `JSON.stringify` that writes each `RawNumber` with its own digits. */
export function stringifyJson(value: unknown, indent?: number): string {
  marksWritten = 0;
  try {
    const text = JSON.stringify(value, null, indent);
    return marksWritten > 0 ? text.replace(MARKED_NUMBER, "$1") : text;
  } finally {
    marksWritten = undefined;
  }
}

/** The same text for equal values, whatever the order of their keys. For comparing and hashing. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map((item) => canonicalJson(item ?? null)).join(",")}]`;
  if (!isJsonObject(value)) return stringifyJson(value ?? null);
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  const members = keys.sort().map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key])}`);
  return `{${members.join(",")}}`;
}

/** The index just past the string whose opening quote is at `start`, or -1 when it never closes. */
export function endOfJsonString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote !== -1; quote = text.indexOf('"', quote + 1)) {
    let before = quote - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((quote - before) % 2 === 1) return quote + 1;
  }
  return -1;
}

const BACKSLASH = 0x5c;
const NUMBER = /-?[\d.eE+-]*/y;

/** One pass that enforces the nesting limit and finds the numbers a double would change. */
function scan(text: string, maxDepth: number): [start: number, end: number][] {
  const longNumbers: [number, number][] = [];
  let depth = 0;
  for (let at = 0; at < text.length && at !== -1;) {
    const char = text[at] as string;
    if (char === '"') {
      at = endOfJsonString(text, at);
    } else if (char === "-" || (char >= "0" && char <= "9")) {
      NUMBER.lastIndex = at;
      NUMBER.test(text);
      if (!fitsDouble(text.slice(at, NUMBER.lastIndex))) longNumbers.push([at, NUMBER.lastIndex]);
      at = NUMBER.lastIndex;
    } else {
      if ((char === "{" || char === "[") && ++depth > maxDepth) throw new JsonDepthError();
      if (char === "}" || char === "]") depth--;
      at++;
    }
  }
  return longNumbers;
}

function fitsDouble(literal: string): boolean {
  if (literal.length < 16 && !/[eE][+-]?\d{3}/.test(literal)) return true;
  if (/^-?\d+$/.test(literal)) return Number.isSafeInteger(Number(literal));
  return String(Number(literal)) === literal;
}
