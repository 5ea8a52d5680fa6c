import { isUtf8 } from "node:buffer";

/** The source of an expression for one character, written as bytes in hex with this mark before each. */
export function hexCharacter(mark: string): string {
  const more = `${mark}[89ABab][\\dA-Fa-f]`;
  const starts = (lead: string) => `${mark}[${lead}][\\dA-Fa-f]`;
  return `${starts("CDcd")}${more}|${starts("Ee")}(?:${more}){2}|${starts("Ff")}(?:${more}){3}|${starts("\\dA-Fa-f")}`;
}

/** Reads a match of `hexCharacter`. A lone byte is Latin-1. What is no printable character stays as it is. */
export function readHexCharacter(written: string): string {
  if (written.length > 3) {
    const bytes = Buffer.from(written.replaceAll(written.charAt(0), ""), "hex");
    return isUtf8(bytes) ? bytes.toString() : written;
  }
  const code = parseInt(written.slice(1), 16);
  return isControl(code) || (code >= 0x80 && code < 0xa0) ? written : String.fromCharCode(code);
}

/** Tabs, line ends and the escape that starts a colour code are text. */
export function isControl(byte: number): boolean {
  return byte === 0x7f || (byte < 0x20 && byte !== 0x09 && byte !== 0x0a && byte !== 0x0d && byte !== 0x1b);
}
