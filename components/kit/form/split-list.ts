/** The items of a typed or pasted list, without stray spaces, quotes or blanks. */
export function splitList(text: string, separators: RegExp): string[] {
  const unwrapped = /^\s*\[\s*["'][^]*["'],?\s*\]\s*$/.test(text) ? text.trim().slice(1, -1) : text;
  return unwrapped
    .split(separators)
    .map((item) =>
      item
        .replaceAll("\u200b", "")
        .trim()
        .replace(/^(["'])(.*)\1$/, "$2"),
    )
    .filter((item) => item !== "");
}
