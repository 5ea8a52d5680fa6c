// One number in ten passes the Luhn check. These tell such a number from a card by the company that it keeps.
import type { Range } from "@/lib/engine/text/spans";
import { findIbanShapes, hasIbanChecksum } from "@/lib/engine/patterns/pii/iban";
import { CARD } from "@/lib/engine/patterns/pii/labels/personal";
import { isInDrawing, isInDump, lineAfter, lineBefore, textBefore } from "@/lib/engine/patterns/pii/surroundings";
import type { Candidate } from "./candidates";
import { hasIssuer, passesLuhn } from "./numbers";

const HASH_OR_UUID = /(?=\d*[a-f])[\da-f]{32}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;

/** Part of a decimal number, a hash, a UUID, a dump of bytes or an IBAN, whatever it is called. */
export function isPartOfSomethingElse(text: string, { start, end }: Range): boolean {
  const written = text.slice(start, end);
  if (/^\d\.$/.test(textBefore(text, start, 2)) && !/^\d+\./.test(written)) return true;
  if (written.split(".").length === 2 || isInDump(text, { start, end })) return true;
  const from = Math.max(0, start - 32);
  const around = text.slice(from, end + 32);
  const overlaps = (other: Range) => from + other.start < end && from + other.end > start;
  const isIban = (shape: Range) => {
    const iban = around.slice(shape.start, shape.end);
    return (
      overlaps(shape) && (hasIbanChecksum(iban) || (/^[A-Z]{2}\d\d[A-Z\d ]+$/.test(iban) && from + shape.end >= end))
    );
  };
  return (
    [...around.matchAll(HASH_OR_UUID)].some(
      ({ 0: token, index }) => overlaps({ start: index, end: index + token.length }) && /[a-f]/i.test(token),
    ) || findIbanShapes(around).some(isIban)
  );
}

/** Part of a name, an id or a literal, as in `a7f4111…b2`, `1204_4111…`, `0x4111…` and `4111….5`. */
export function isJoined(text: string, range: Range): boolean {
  const before = textBefore(text, range.start, 24);
  const after = text.slice(range.end, range.end + 24);
  return (
    /(?:\d[A-Za-z]+\.?|\d_|[(,=[]\s*-|<[@#][!&]?)$/.test(before) ||
    // A negative 64-bit number is longer than most cards.
    (/\s-$/.test(before) && range.end - range.start > 16) ||
    /^(?:_\d|\.\d*[1-9]|e[+-]?\d+\b(?!\d)|(?:n|u?ll?|U?LL?)\b)/.test(after) ||
    (/[A-Za-z]$/.test(before) && /^[A-Za-z]/.test(after)) ||
    isInDrawing(text, range)
  );
}

/** What the other long numbers of one text say about a candidate. Each count is made once, when it is first needed. */
export class Peers {
  #series: Map<string, number> | undefined;
  #isFigures: boolean | undefined;
  #hasPairs: boolean | undefined;
  readonly #rows = new Map<number, boolean>();

  constructor(private readonly text: string) {}

  /** Ids of one series share their length and their start, and most of them fail the check. */
  isOfSeries({ digits }: Candidate): boolean {
    const seriesOf = (number: string) => `${number.length} ${number.slice(0, 3)}`;
    if (!this.#series) {
      this.#series = new Map();
      // A list of cards may well hold mistyped ones.
      if (CARD.has(this.text.slice(0, 80))) return false;
      for (const number of new Set(this.text.match(/(?<![\d.])\d{13,19}(?!\d)/g))) {
        const series = seriesOf(number);
        this.#series.set(series, (this.#series.get(series) ?? 0) + (passesLuhn(number) ? -2 : 1));
      }
    }
    return (this.#series.get(seriesOf(digits)) ?? 0) >= 2;
  }

  /** Typed with some of a card's spaces left out, and not one of several such pairs of figures. */
  isLooselyGrouped({ start, end, digits, neighbours }: Candidate): boolean {
    const { text } = this;
    if (neighbours > 0 || digits.length !== 16 || !/^(?:(?:\d{4})+ ){1,2}(?:\d{4})+$/.test(text.slice(start, end)))
      return false;
    if (/\d\S*\s+$|\S-$/.test(textBefore(text, start, 8)) || /^\s+\d/.test(lineAfter(text, end, 8))) return false;
    this.#hasPairs ??= (text.match(/(?<!\d)(?:\d{4,12} \d{8,12}|\d{8,12} \d{4,7})(?!\d)/g) ?? []).some(
      (pair) => pair.length === 17 && !passesLuhn(pair.replace(" ", "")),
    );
    return !this.#hasPairs;
  }

  /** Some cells of a row of figures, or a row in a table of them. */
  isInTable(candidate: Candidate): boolean {
    const { text } = this;
    const { start, end, neighbours, run } = candidate;
    const gaps = new Set(text.slice(start, end).match(/[^\d\uff10-\uff19]+/g));
    if (neighbours > 0 && (gaps.size > 1 || /\s\s/.test([...gaps].join("")))) return true;
    if (!gaps.has(" ") && !gaps.has("  ") && !gaps.has("   ")) return neighbours > 3 && this.#isLongRow(run);
    if (neighbours > 2 && this.#isLongRow(run)) return true;
    const isBare = !/\p{L}/u.test(lineBefore(text, start) + lineAfter(text, end));
    return (isBare || neighbours > 0) && (this.#isFigures ??= this.#hasRowsOfFigures());
  }

  /** More groups of four than a card with a year on each side has, which are not simply several cards. */
  #isLongRow({ start, end }: Range): boolean {
    let isLong = this.#rows.get(start);
    if (isLong === undefined) {
      const groups = this.text.slice(start, end).match(/\d+/g) ?? [];
      const fours = groups.filter((group) => group.length === 4);
      let cards = 0;
      for (let at = 0; at + 4 <= fours.length; at++) {
        const digits = fours.slice(at, at + 4).join("");
        if (passesLuhn(digits) && hasIssuer(digits)) [cards, at] = [cards + 1, at + 3];
      }
      isLong = fours.length > cards * 6 || groups.length > cards * 9;
      this.#rows.set(start, isLong);
    }
    return isLong;
  }

  #hasRowsOfFigures(): boolean {
    let balance = 0;
    for (const [row] of this.text.matchAll(/(?<!\d)\d{4}(?: {1,3}\d{4}){3}(?!\d)/g)) {
      const digits = row.replaceAll(" ", "");
      balance += passesLuhn(digits) && hasIssuer(digits) ? -2 : 1;
    }
    return balance >= 2;
  }
}
