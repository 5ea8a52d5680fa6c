import type { Range } from "@/lib/engine/text/spans";

// Each of these looks a bounded way, so that a text with a candidate at every step is still read in linear time.

export function textBefore(text: string, start: number, reach: number): string {
  return text.slice(Math.max(0, start - reach), start);
}

/** The start of the line, as far as it is within reach. */
export function lineBefore(text: string, start: number, reach = 120): string {
  const before = textBefore(text, start, reach);
  return before.slice(before.lastIndexOf("\n") + 1);
}

export function lineAfter(text: string, end: number, reach = 120): string {
  const after = text.slice(end, end + reach);
  const stop = after.search(/[\r\n]/);
  return stop === -1 ? after : after.slice(0, stop);
}

const NOT_DRAWING = /[^mlhvcsqtaz\d ,.-]/i;
const DRAWING_STEP = /(?<![a-z]{2})[mlhvcsqta] ?-?\.?\d|\dz|[ ,-]\.\d/gi;

/** The path of a vector drawing runs its numbers together, into every shape that digits and dots can have. */
export function isInDrawing(text: string, { start, end }: Range): boolean {
  const before = textBefore(text, start, 60).split(NOT_DRAWING).at(-1) ?? "";
  const after = text.slice(end, end + 60).split(NOT_DRAWING, 1)[0] ?? "";
  const steps = `${before}0${after}`.match(DRAWING_STEP)?.length ?? 0;
  return steps >= 3 || (steps > 0 && /^M ?-?[\d.]+[ ,.-]/i.test(before) && /\d/.test(before.slice(-3)));
}

/** It has a number on either side, or two on one, as a cell of a table of figures has. */
export function isAmongNumbers(text: string, { start, end }: Range): boolean {
  // Between tabs it is one cell, whatever the next ones hold.
  if (text[start - 1] === "\t" && text.slice(start, end).includes(" ") && !/^ +\d/.test(text.slice(end, end + 8)))
    return false;
  const before = /(?:(?<!\S)-?[\d.]+[ \t]+){1,2}$/.exec(textBefore(text, start, 40))?.[0] ?? "";
  const after = /^(?:[ \t]+-?[\d.]+(?!\S)){1,2}/.exec(text.slice(end, end + 40))?.[0] ?? "";
  return (`${before} ${after}`.match(/\S+/g)?.length ?? 0) >= 2;
}

/** Its line is an offset and a row of hexadecimal words. */
export function isInDump(text: string, { start }: Range): boolean {
  const line = lineBefore(text, start, 80) + lineAfter(text, start, 80);
  return /^\s*(?:0x)?0[\da-f]{3,15}:?(?: {1,2}(?:[\da-f]{2}){1,2}\b){6}/i.test(line);
}

const ENTRY =
  /^[ \t*+[(-]{0,8}(?:\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/]\d\d?[-/]\d{4})[\])]?:?(?:[ \t]+[^\s|]|\r?\n\s{0,16}[-=*])/gm;
const HISTORY_SIGN =
  /^\W{0,8}(?:change ?log|changes|release notes|(?:revision |version )?history|news)\W{0,8}$|\bcopyright\b.{0,12}\d{4}|^commit [\da-f]{40}/im;

/** A change log, a log or a licence. This reads all of the text, so ask once. */
export function isHistory(text: string): boolean {
  return HISTORY_SIGN.test(text) || (text.match(ENTRY)?.length ?? 0) >= 2;
}
