import { normalizeFieldName } from "@/lib/contracts/patterns/shared";
import { escapeRegex } from "@/lib/engine/regex";

/** A list of field names that ignores case, `_`, `-` and spaces. */
export class FieldNames {
  /** The source of a regular expression for any spelling of any of the names on one line. */
  readonly source: string;
  readonly #anywhere: RegExp;
  readonly #whole: RegExp;
  readonly #quoted: RegExp;

  constructor(fields: readonly string[]) {
    const letters = [...new Set(fields.map(normalizeFieldName))]
      .sort((a, b) => b.length - a.length)
      .map((name) => [...name].map(escapeRegex));
    const spelled = (gap: string) => `(?:${letters.map((name) => name.join(gap)).join("|")})`;
    this.source = spelled("[ \\xa0_-]*");
    this.#quoted = new RegExp(`"${this.source}\\\\*"(?!\\s*:)`, "i");
    this.#anywhere = new RegExp(spelled("[\\s_-]*"), "i");
    this.#whole = new RegExp(`^[\\s_-]*${spelled("[\\s_-]*")}[\\s_-]*$`, "i");
  }

  has(key: string): boolean {
    return this.#whole.test(key);
  }

  /** Whether JSON in the text may have one of the names as a value. */
  isQuotedIn(text: string): boolean {
    return this.#quoted.test(text);
  }

  /** False promises that the text names none of the fields, even behind JSON's escapes. */
  mayBeIn(text: string): boolean {
    return this.#anywhere.test(text) || text.includes("\\u");
  }
}
