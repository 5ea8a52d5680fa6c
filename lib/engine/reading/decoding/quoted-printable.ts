import { hexCharacter, readHexCharacter } from "./bytes";
import { decodeMatches, lastAtOrBefore, type Decoded } from "./decoded";

const ESCAPE = new RegExp(`=\\r?\\n|${hexCharacter("=")}`, "g");
const DECLARATION_OR_BOUNDARY = /encoding["': =]{1,4}quoted-printable|^--\S/gim;
/** An encoder breaks a line at 76 characters, or a little earlier to keep an escape whole. */
const FULL_LINE = /^(?=.{0,75}(?: |=[\dA-F]{2})).{68,76}=\r?\n(?! {2}|\t)/m;
const UNMISTAKABLE = /=3D|=[C-F][\dA-F]=[89AB][\dA-F]/;

/** Decodes the parts of a mail that are declared quoted-printable, or a body without its headers that clearly is. */
export function decodeQuotedPrintable(text: string): Decoded | undefined {
  if (!text.includes("=")) return undefined;
  const edges = /quoted-printable/i.test(text) ? edgesOfDeclaredParts(text) : [];
  const isWrapped = edges.length === 0 && FULL_LINE.test(text);
  if (edges.length === 0 && !isWrapped && !UNMISTAKABLE.test(text)) return undefined;

  return decodeMatches(text, ESCAPE, (escape, at) => {
    const isDeclared = lastAtOrBefore(edges, at) % 2 === 0;
    if (escape.endsWith("\n")) {
      const isFull = () => at >= 68 && !text.slice(at - 68, at).includes("\n");
      return isDeclared || (isWrapped && isFull()) ? "" : escape;
    }
    if (/[a-f]/.test(escape)) return escape;
    // `salary=51250` was never encoded, whatever the header says.
    if (/^=(?!20|40)\d{3}/.test(text.slice(at, at + 4))) return escape;
    const isLikely = UNMISTAKABLE.test(escape) || (isWrapped && !/^=\d\d\d/.test(text.slice(at, at + 4)));
    return isDeclared || isLikely ? readHexCharacter(escape) : escape;
  });
}

/** Where such a part starts, where it ends, where the next starts, and so on. */
function edgesOfDeclaredParts(text: string): number[] {
  const edges: number[] = [];
  for (const { 0: found, index } of text.matchAll(DECLARATION_OR_BOUNDARY)) {
    const isInside = edges.length % 2 === 1;
    if (!found.startsWith("--")) {
      if (!isInside) edges.push(index);
    } else if (isInside && /\w/.test(text.slice(index, index + 12).split("\n")[0] ?? "")) edges.push(index);
  }
  return edges;
}
