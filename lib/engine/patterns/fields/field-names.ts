import { normalizeFieldName } from "@/lib/contracts/hooks/patterns/shared";
import type { Vocabulary } from "@/lib/engine/reading";
import { escapeRegex } from "@/lib/engine/regex";

const MAX_KEY_LENGTH = 1000;

/** A list of field names that ignores case, `_`, `-` and spaces. */
export class FieldNames implements Vocabulary {
  readonly #anywhere: RegExp;
  readonly #whole: RegExp;

  constructor(fields: readonly string[]) {
    // Wide letters are narrow once a text is decoded, and an accent may be a character of its own.
    const forms = fields.flatMap((field) => [field, field.normalize("NFKC"), field.normalize("NFD")]);
    const letters = [...new Set(forms.map(normalizeFieldName))].map((name) => [...name].map(escapeRegex));
    const spelled = (gap: string) => `(?:${letters.map((name) => name.join(gap)).join("|")})`;
    this.#anywhere = new RegExp(spelled("[\\s_+\\\\-]*"), "i");
    this.#whole = new RegExp(`^(?:[\\w$.[\\]-]+[.[])?[\\s_-]*${spelled("[\\s_+-]*")}[\\s_-]*\\]?$`, "i");
  }

  /** A flattened path, such as `employee.ssn` or `employee[ssn]`, goes by its last name. */
  has(key: string): boolean {
    return key.length <= MAX_KEY_LENGTH && this.#whole.test(key);
  }

  mayBeIn(text: string): boolean {
    return this.#anywhere.test(text);
  }
}
