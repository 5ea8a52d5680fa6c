import { normalizeFieldName } from "@/lib/contracts/hooks/patterns/shared";
import { escapeRegex } from "@/lib/engine/regex";

const MAX_KEY_LENGTH = 1000;
/** JSON's escapes for an ASCII letter or digit, a gap between words, or a backslash that may start another. */
const ESCAPED_ASCII = /\\u(?:00(?:[04-7]|2[0d]|3\d|a0)|200|202f|3000|feff)/i;

/** A list of field names that ignores case, `_`, `-` and spaces. */
export class FieldNames {
  /** The source of a regular expression for any spelling of any of the names on one line. */
  readonly source: string;
  readonly #anywhere: RegExp;
  readonly #whole: RegExp;
  readonly #quoted: RegExp;
  readonly #escaped: RegExp;

  constructor(fields: readonly string[]) {
    const letters = [...new Set(fields.map(normalizeFieldName))]
      .sort((a, b) => b.length - a.length)
      .map((name) => [...name].map(escapeRegex));
    const spelled = (gap: string) => `(?:${letters.map((name) => name.join(gap)).join("|")})`;
    this.source = spelled("[ \\xa0_-]*");
    this.#quoted = new RegExp(`"${this.source}\\\\*"(?!\\s*:)`, "i");
    this.#anywhere = new RegExp(spelled("[\\s_-]*"), "i");
    this.#whole = new RegExp(`^(?:[\\w$.[\\]-]+[.[])?[\\s_-]*${spelled("[\\s_-]*")}[\\s_-]*\\]?$`, "i");
    this.#escaped = fields.every((field) => /^[\w -]+$/.test(field)) ? ESCAPED_ASCII : /\\u/;
  }

  /** A flattened path, such as `employee.ssn` or `employee[ssn]`, goes by its last name. */
  has(key: string): boolean {
    return key.length <= MAX_KEY_LENGTH && this.#whole.test(key);
  }

  /** Whether JSON in the text may have one of the names as a value. */
  isQuotedIn(text: string): boolean {
    return this.#quoted.test(text);
  }

  /** False promises that the text names none of the fields, even behind JSON's escapes. */
  mayBeIn(text: string): boolean {
    return this.#anywhere.test(text) || this.#escaped.test(text);
  }
}
