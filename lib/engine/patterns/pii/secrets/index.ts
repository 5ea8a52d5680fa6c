import type { Labelled, Passage } from "@/lib/engine/reading";
import { underLabel } from "@/lib/engine/text/labelled-value";
import type { Range } from "@/lib/engine/text/spans";
import type { Found, Kind } from "@/lib/engine/patterns/pii/kind";
import { lineAfter, lineBefore } from "@/lib/engine/patterns/pii/surroundings";
import { findAssignedSecrets } from "./assignments";
import { findTokens } from "./forms";
import { findKeyLines } from "./key-lines";
import { isHeader, SECRET_STEMS, strengthOf } from "./labels";
import { findInHeader, findLogins } from "./logins";
import { findPrivateKeys } from "./private-keys";
import { isPlainWord, isSecret, looksRandom } from "./values";

/** A token's prefix with a row of `x` or an invitation after it. */
const EXAMPLE_TOKEN = /x{8}|X{8}|[_-]your[_-]|[_-]YOUR[_-]|^your|^YOUR/;
const IN_CODE = /[(){}]|=>|&&|\|\|\s*$|^\s*[,;]\s*$/;

function findSecrets(passage: Passage): Found[] {
  const { text } = passage;
  const inText = [
    ...findTokens(text).filter(({ start, end }) => !EXAMPLE_TOKEN.test(text.slice(start, end))),
    ...findPrivateKeys(text),
    ...findKeyLines(text),
    ...findLogins(text),
    ...findAssignedSecrets(text),
  ];
  return [
    ...inText.map((range) => withPhrase(text, range)),
    ...passage.values.flatMap((value) => inValue(text, value)),
  ];
}

function withPhrase(text: string, range: Range): Found {
  const value = text.slice(range.start, range.end);
  if (!isPlainWord(value)) return range;
  const before = /\S*\s*\S?\s*$/.exec(lineBefore(text, range.start, 24))?.[0] ?? "";
  return { ...range, onlyAs: `${before}${value}${text[range.end] === "@" ? "@" : ""}` };
}

/** A value that the reading found under a key, in a column or in an element. */
function inValue(text: string, { label, start, end, isOuter }: Labelled): Found[] {
  if (isOuter) return [];
  if (isHeader(label)) return findInHeader(text, label, { start, end });
  const strength = strengthOf(label);
  if (!strength) return [];
  // What follows its label in the text has been judged with what stands around it.
  const before = lineBefore(text, start, label.length + 48);
  if (
    /[:=]>?\s*[bru]?\\?["'`]?$/.test(before) &&
    strengthOf(/([^\s"'`:=]+)["'`\]]*\s*:?[:=][^:=]*$/.exec(before)?.[1] ?? "")
  )
    return [];
  const value = text.slice(start, end);
  const isLiteral = value === text || /["'`>]$/.test(before);
  // Lines of code can have the shape of a table.
  if (!isLiteral && IN_CODE.test(`${before} ${lineAfter(text, end, 48)}`) && !looksRandom(value)) return [];
  if (value.includes("\n") || !isSecret(value, strength, isLiteral ? "literal" : "line")) return [];
  return [{ start, end, ...(isPlainWord(value) && { onlyAs: underLabel(label, value) }) }];
}

export const SECRET: Kind = {
  type: "secret",
  placeholder: "[SECRET_REDACTED]",
  labels: {
    mayBeIn: (text) => SECRET_STEMS.test(text),
    has: (label) => strengthOf(label) !== undefined || isHeader(label),
  },
  hint: /[^]{8}/,
  acrossValues: findKeyLines,
  compile: () => findSecrets,
};
