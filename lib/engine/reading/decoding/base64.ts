import { isAscii, isUtf8 } from "node:buffer";
import type { Range } from "@/lib/engine/text/spans";
import { isControl } from "./bytes";

/** A text that stands in base64, and the way to write a changed one in the same manner. */
export interface Base64Text {
  readonly text: string;
  encode(text: string): string;
}

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/** By character code: its six bits, or -1. */
const BITS = Int8Array.from({ length: 128 }, (_, code) =>
  ALPHABET.indexOf(String.fromCharCode(code).replace("-", "+").replace("_", "/")),
);
/** With its padding, enough for an id of nine digits and two dashes. */
const MIN_LENGTH = 15;
const MIN_LINE = 56;
const LINE = /[\w+/-]*={0,2}/y;
const NEXT_LINE = /\r?\n[ \t]*(?=[\w+/-]+={0,2}(?:["\r\n<]|$))/y;

const RUN = /[\w+/-]*/y;

function bitsAt(text: string, at: number): number {
  const code = at < text.length ? text.charCodeAt(at) : 0;
  return code < 128 ? (BITS[code] as number) : -1;
}

/** Where the next run starts whose first bytes read as text, or -1. It looks at few characters of ordinary text. */
export function nextBase64Text(text: string, from: number): number {
  for (let start = from; start + MIN_LENGTH <= text.length;) {
    let at = start + MIN_LENGTH - 1;
    while (at >= start && bitsAt(text, at) >= 0) at--;
    if (at < start) {
      // After `\n` in a JSON string, the run starts one later.
      const first = text[start - 1] === "\\" ? start + 1 : start;
      if (startsAsText(text, first)) return first;
      RUN.lastIndex = start + MIN_LENGTH;
      RUN.test(text);
      at = RUN.lastIndex;
    }
    start = at + 1;
  }
  return -1;
}

function startsAsText(text: string, start: number): boolean {
  let bits = 0;
  let count = 0;
  // The bytes that a character of UTF-8 still needs, and those that fit none.
  let owed = 0;
  let stray = 0;
  for (let at = start; at < start + 32 && bitsAt(text, at) >= 0; at++) {
    bits = (bits << 6) | bitsAt(text, at);
    if ((count += 6) < 8) continue;
    const byte = (bits >> (count -= 8)) & 0xff;
    if (isControl(byte)) return false;
    if (owed > 0 && byte >> 6 === 2) owed--;
    else {
      if (owed > 0 || byte >> 6 === 2) stray++;
      owed = byte < 0xc0 ? 0 : byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
    }
    if (stray > (at - start > 20 ? 2 : 1)) return false;
  }
  return true;
}

/** Each run of base64, on one line or wrapped, that holds text. */
export function base64TextsIn(text: string): (Range & Base64Text)[] {
  const found: (Range & Base64Text)[] = [];
  for (let start = nextBase64Text(text, 0), end; start !== -1; start = nextBase64Text(text, end)) {
    const ends = endsOfRun(text, start);
    end = ends[0] as number;
    // A part of a signed token is of no use once it is changed.
    if (
      /^\.[\w-]{16}/.test(text.slice(end, end + 17)) ||
      /[\w-]{16}\.$/.test(text.slice(Math.max(0, start - 17), start))
    )
      continue;
    for (const each of ends) {
      const read = readBase64(text.slice(start, each), false);
      if (!read) continue;
      found.push({ ...read, start, end: (end = each) });
      break;
    }
  }
  return found;
}

/** With its last line and without, since a word on the line below a body looks like more of it. */
function endsOfRun(text: string, start: number): number[] {
  const ends: number[] = [];
  for (let at = start; ;) {
    LINE.lastIndex = at;
    LINE.test(text);
    const end = (NEXT_LINE.lastIndex = LINE.lastIndex);
    if (ends.unshift(end) > 2) ends.pop();
    if (end - at < MIN_LINE || text[end - 1] === "=" || !NEXT_LINE.test(text)) return ends;
    at = NEXT_LINE.lastIndex;
  }
}

/** Undefined if the bytes are no text. With `isText`, its type says that they are, whatever their encoding. */
export function readBase64(written: string, isText: boolean): Base64Text | undefined {
  const bytes = Buffer.from(written, "base64");
  const mark = bytes.length % 2 === 0 ? bytes.toString("hex", 0, 2) : "";
  const isUtf16 = mark === "fffe" || mark === "feff";
  // It may have been cut in the middle of a character.
  const whole = [0, 1, 2, 3].map((cut) => bytes.subarray(0, bytes.length - cut)).find(isUtf8);
  // Latin-1 gives every byte back unchanged, whatever the real encoding is.
  const encoding = isUtf16
    ? "utf16le"
    : whole === undefined || (whole.length < bytes.length && isAscii(whole))
      ? "latin1"
      : "utf8";
  if (!isText && encoding === "latin1" && !isMostlyAscii(bytes)) return undefined;

  const inOrder = (buffer: Buffer) => (mark === "feff" ? buffer.swap16() : buffer);
  return {
    text: inOrder(bytes).toString(encoding),
    encode: (text) => inTheMannerOf(written, inOrder(Buffer.from(text, encoding)).toString("base64")),
  };
}

function isMostlyAscii(bytes: Buffer): boolean {
  let others = 0;
  for (const byte of bytes) {
    if (isControl(byte)) return false;
    if (byte >= 0x80) others++;
  }
  return others <= bytes.length / 8;
}

function inTheMannerOf(written: string, base64: string): string {
  const wrap = /\r?\n[ \t]*/.exec(written);
  const [lineBreak, width] = [wrap?.[0], wrap?.index ?? 0];
  const isUnpadded = !lineBreak && !written.endsWith("=") && (written.length % 4 !== 0 || /[-_]/.test(written));
  let same = /[-_]/.test(written) ? base64.replaceAll("+", "-").replaceAll("/", "_") : base64;
  if (isUnpadded) same = same.replace(/={1,2}$/, "");
  return lineBreak && width > 0 ? (same.match(new RegExp(`.{1,${width}}`, "g")) ?? []).join(lineBreak) : same;
}
