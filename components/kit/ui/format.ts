/** `FILTER_ERROR` and `super_admin` read as "Filter error" and "Super admin". */
export function humanize(code: string): string {
  const words = code.replaceAll("_", " ").toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export const formatCount = (count: number) => count.toLocaleString("en-US");

export const plural = (count: number, noun: string) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

export function formatDuration(ms: number): string {
  if (ms >= 1000) return `${(ms / 1000).toFixed(1)} s`;
  if (ms < 0.1) return "<0.1 ms";
  return `${ms < 10 ? ms.toFixed(1) : Math.round(ms)} ms`;
}

export const formatTime = (time: string | number) =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });

/** Whether each word of `search` occurs in one of `texts`. */
export function matchesSearch(search: string, ...texts: (string | null | undefined)[]): boolean {
  const haystack = texts.join(" ").toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => haystack.includes(word));
}

/** Codes as the options of a select or a set of checkboxes. */
export const codeOptions = (codes: readonly string[]) => codes.map((value) => ({ value, label: humanize(value) }));

const INVISIBLE = /[\p{Cf}\p{Zl}\p{Zp}\u{e0100}-\u{e01ef}]/gu;

/** Writes characters that hide or reorder text as JSON escapes, so that a reviewer sees all that a model reads. */
export function revealHidden(text: string): string {
  const escape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(INVISIBLE, (character) => character.split("").map(escape).join(""));
}
