import type { Range } from "@/lib/engine/text/spans";
import { isStreet, NUMBERED, UNITS_AFTER } from "./street-context";
import { STREET_SIGN, streetForms, UNIT } from "./street-forms";
import { englishWords } from "./words";

const BEFORE = 60;
const AFTER = 120;
const UNIT_BEFORE = new RegExp(`(?<!\\p{L})(?:${UNIT}),? $`, "u");

/** Finds the street, the house number and the unit. A town and a postcode only serve as evidence. */
export function streetFinder(): (text: string) => Range[] {
  const forms = streetForms();
  const ordinary = new Set(englishWords(10, 20, 35));

  return (text) => {
    const found: Range[] = [];
    const nearSigns = partsNearSigns(text);
    let taken: Uint8Array | undefined;
    for (const { pattern, certainty, needsNoSign } of forms) {
      for (const part of needsNoSign ? [{ start: 0, end: text.length }] : nearSigns) {
        const searched = text.slice(part.start, part.end);
        pattern.lastIndex = 0;
        for (let match; (match = pattern.exec(searched));) {
          const [start, end] = [part.start + match.index, part.start + pattern.lastIndex];
          if (taken?.subarray(start, end).includes(1)) continue;
          const [before, after] = [text.slice(Math.max(0, start - BEFORE), start), text.slice(end, end + AFTER)];
          if (!isStreet({ written: match[0], certainty, before, after }, ordinary)) continue;
          const street = {
            start: start - lengthBefore(before),
            end: end + (UNITS_AFTER.exec(after)?.[0].length ?? 0),
          };
          found.push(street);
          (taken ??= new Uint8Array(text.length)).fill(1, street.start, street.end);
        }
      }
    }
    return found;
  };
}

/** A unit, or a second number: that of a building, or a postcode. */
function lengthBefore(before: string): number {
  const unit = UNIT_BEFORE.exec(before)?.[0];
  if (unit) return unit.length;
  const number = /(?<=^|[\n>]|[^\d\s] +)(?!(?:19|20)\d\d )\d{2,5} $/.exec(before);
  return number && !NUMBERED.test(before.slice(0, number.index)) ? number[0].length : 0;
}

function partsNearSigns(text: string): Range[] {
  const parts: { start: number; end: number }[] = [];
  STREET_SIGN.lastIndex = 0;
  for (let sign; (sign = STREET_SIGN.exec(text));) {
    const [start, end] = [Math.max(0, sign.index - 100), sign.index + 30];
    const last = parts.at(-1);
    if (last && start <= last.end) last.end = end;
    else parts.push({ start, end });
  }
  return parts;
}
