import { getOwn, isJsonObject, type Json } from "@/lib/contracts/json";
import { leavesOf } from "./compare";

const WORD = /[^\s"'`,;:=()[\]{}<>\\]+/g;
/** Ordinary words are left out: a hook that shortens a text has not made them secret. */
const IDENTIFYING = /[\d@]/;

/** The values that a function or an extension took out of a payload, which the audit must then not keep. */
export function replacedValues(before: Json, after: Json): string[] {
  const kept = new Set(leavesOf(after));
  const removed = [...new Set(leavesOf(before))].filter((leaf) => !kept.has(leaf));
  if (removed.length === 0) return [];

  const keptWords = new Set([...kept].flatMap(wordsOf));
  const removedWords = removed.flatMap(wordsOf).filter((word) => IDENTIFYING.test(word) && !keptWords.has(word));
  const edits = editsOf(before, after, kept);
  return [...new Set([...edits, ...removedWords])];
}

function wordsOf(text: string): string[] {
  return (text.match(WORD) ?? []).map((word) => (word.endsWith(".") ? word.slice(0, -1) : word));
}

/** Each leaf that is gone, or of a string that was edited in place, the part that is gone. */
function editsOf(before: Json, after: Json | undefined, kept: ReadonlySet<string>): string[] {
  if (before === after) return [];
  if (Array.isArray(before)) {
    return before.flatMap((item, index) => editsOf(item, Array.isArray(after) ? after[index] : undefined, kept));
  }
  if (isJsonObject(before)) {
    const members = isJsonObject(after) ? after : {};
    return Object.entries(before).flatMap(([key, member]) => editsOf(member, getOwn(members, key), kept));
  }
  const gone = leavesOf(before).filter((leaf) => !kept.has(leaf));
  return typeof after === "string" ? gone.flatMap((leaf) => removedPart(leaf, after) || []) : gone;
}

/** What is left of `before` without the whole words that it starts and ends with in `after` too. */
function removedPart(before: string, after: string): string {
  if (after.startsWith(before) || after.endsWith(before)) return "";
  let start = 0;
  while (start < before.length && before[start] === after[start]) start++;
  let end = before.length;
  const shift = after.length - before.length;
  while (end > start && end + shift > start && before[end - 1] === after[end - 1 + shift]) end--;
  while (start > 0 && /\w/.test(before.charAt(start - 1))) start--;
  while (/\w/.test(before.charAt(end))) end++;
  return before.slice(start, end).trim();
}
