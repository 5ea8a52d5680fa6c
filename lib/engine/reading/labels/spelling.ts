import { decodeHTML } from "entities/decode";
import type { Vocabulary } from "@/lib/engine/reading/finder";

const MAX_LENGTH = 1000;
const MAX_DECORATED_LENGTH = 160;
const CURRENCIES = Intl.supportedValuesOf("currency").filter(
  (code) => !/^(?:ALL|TOP|TRY|CUP|SOS|PEN|BOB|MAD)$/.test(code),
);
const PERIOD = "(?:year|yr|annum|month|mo|week|day|hour|hr)";

/** What people and programs put around a name. Each is taken off in turn. */
const DECORATIONS: readonly [RegExp, string][] = [
  [/^(?:[\s*_`"'#>+@$•|=-]|:(?! ))+|[\s*`"':?.#=†▲▼↑↓|\\]+$/g, ""],
  // A card's parameters, a custom field's mark, and the number of a repeated heading.
  [/;[\w-]+=.*$|__[a-z]{1,3}$|\.(?:\d{1,2}|keyword|raw|value)$/i, ""],
  [/^(?:what(?: is|'s) |(?:please )?(?:enter|provide|confirm) )?(?:your|the employee's) /i, ""],
  [/^(?:max|min|sum|avg|mean|median|round|first|last)\(([\w.]+)\)$/i, "$1"],
  [
    / ?(?:\([^()]*\)|\[(?:\d*|integer|numeric|text|date|bigint|[^\][]{0,20}[^\w\]][^\][]{0,20}|[A-Z]{3})\])$| \[[^\][]*\]$/,
    "",
  ],
  [new RegExp(`(?:[ _]per[ _]| ?/ ?)${PERIOD}$|[ _,]+(?:p\\.?a|annual|yearly|monthly|hourly|gross|net)$`, "i"), ""],
  [new RegExp(`(?:[ _,/-]+(?:in[ _])?(?:${CURRENCIES.join("|")}|cents|k)|[ _,]*(?:in )?k?[$€£¥]k?)$`, "i"), ""],
  [
    new RegExp(
      `(?<=[a-z])(?:In)?(?:${CURRENCIES.flatMap((code) => [code, code[0] + code.slice(1).toLowerCase()]).join("|")}|Cents)$`,
    ),
    "",
  ],
  [/(?<=\p{L})(?:[ _-]?(?:FY ?)?(?:19|20)\d\d|[ _-]\d)$|[ _](?:no|nr|number|amount)$/iu, ""],
  // A flattened path, such as `employee.ssn`, `user[ssn]`, `/hr/ssn` or `hr:ssn`, goes by its last name.
  [/^(?:[\p{L}\d_$./:[\]-]*(?:[.:]|__)|(?:#|\w+:)?\/(?:\S*\/)?)(?=\p{L}[^.[/:]*$)|^[\w$.[\]-]*\[([^\][]+)\]$/u, "$1"],
];

/** The label as the vocabulary knows it, or undefined if it is none of the vocabulary's. */
export function labelIn(written: string, vocabulary: Vocabulary): string | undefined {
  if (written.length > MAX_LENGTH) return undefined;
  let label = /[<&\n\\]/.test(written) ? withoutMarkup(written) : written;
  if (!vocabulary.mayBeIn(label)) return undefined;
  if (vocabulary.has(label)) return label;
  if (label.length > MAX_DECORATED_LENGTH) return undefined;
  for (let round = 0, before; round < 3 && label !== before; round++) {
    before = label;
    for (const [decoration, rest] of DECORATIONS) {
      const bare = label.replace(decoration, rest);
      if (bare !== label && vocabulary.has(bare)) return bare;
      label = bare;
    }
  }
  return undefined;
}

export function withoutMarkup(written: string): string {
  return decodeHTML(written.replace(/<[^<>]*>/g, " ").replace(/\\f[A-Z]|\\[a-z]+\{?|[\\}]/g, ""))
    .replace(/\s+/g, " ")
    .trim();
}
