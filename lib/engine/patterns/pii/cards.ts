/** Each issuer's prefixes, and the lengths that it gives out. */
const ISSUERS: readonly [prefix: RegExp, lengths: readonly number[]][] = [
  [/^4/, [13, 16, 19]], // Visa
  [/^(?:5[1-5]|222[1-9]|22[3-9]|2[3-6]|27[01]|2720)/, [16]], // Mastercard
  [/^3[47]/, [15]], // American Express
  [/^(?:30[0-5]|3095|3[689])/, [14, 16]], // Diners Club
  [/^(?:6011|64[4-9]|65|62|352[89]|35[3-8]|220[0-4])/, [16, 17, 18, 19]], // Discover, UnionPay, JCB, Mir
  [/^(?:5018|5020|5038|5893|6304|6759|676[1-3])/, [13, 14, 15, 16, 17, 18, 19]], // Maestro
  [/^(?:60|508|81|9792)/, [16]], // RuPay, Troy
];
const MIN_DIGITS = 13;
const MAX_DIGITS = 19;

// Spaces of every width, invisible characters, dashes, dots and underscores.
const GAP = "[ ._\\-\\xa0\\xad\\xb7\\u2000-\\u200d\\u2010-\\u2015\\u202f\\u2060\\u2212\\u3000\\uff0d]";
const DIGIT = "[0-9\\uff10-\\uff19]";
const ENOUGH_DIGITS = new RegExp(`${DIGIT}(?:${GAP}{0,3}${DIGIT}){${MIN_DIGITS - 1}}`, "g");
/** No issuer starts with 0, 1 or 7, which rules out timestamps at a glance. */
export const MAY_BE_CARD = new RegExp(`(?<!${DIGIT})[2-689\\uff12-\\uff19](?:${GAP}{0,3}${DIGIT}){${MIN_DIGITS - 1}}`);
const NEXT_GROUP = new RegExp(`${GAP}{0,3}(${DIGIT}+)`, "y");
const HASH_OR_UUID = /(?=\d*[a-f])[\da-f]{32}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;

interface Group {
  readonly start: number;
  readonly end: number;
}

/** Luhn-valid numbers with an issuer's prefix and length, whole or in groups, whatever numbers stand beside them. */
export function findCards(text: string): Group[] {
  const cards: Group[] = [];
  ENOUGH_DIGITS.lastIndex = 0;
  for (let run; (run = ENOUGH_DIGITS.exec(text));) {
    // The last groups of the run, as many as one card could span.
    const groups: Group[] = [];
    let count = 0;
    let end = (NEXT_GROUP.lastIndex = run.index);
    for (let group; (group = NEXT_GROUP.exec(text)); count++) {
      end = NEXT_GROUP.lastIndex;
      if (groups.push({ start: end - (group[1] as string).length, end }) > MAX_DIGITS) groups.shift();
      const card = cardEndingAt(text, groups);
      if (card) cards.push(card);
    }
    if (count > 4 && count <= MAX_DIGITS && isSpelledOut(text, groups)) cards.push({ start: run.index, end });
    ENOUGH_DIGITS.lastIndex = end;
  }
  return cards;
}

const sizeOf = ({ start, end }: Group) => end - start;

/** Cards are printed in groups of four or more, of which only the last may be shorter. */
function cardEndingAt(text: string, groups: readonly Group[]): Group | undefined {
  let digits = 0;
  for (let first = groups.length - 1; first >= 0; first--) {
    const size = sizeOf(groups[first] as Group);
    if ((digits += size) > MAX_DIGITS || (size < 4 && first < groups.length - 1)) return undefined;
    if (digits < MIN_DIGITS) continue;
    const card = { start: (groups[first] as Group).start, end: (groups.at(-1) as Group).end };
    if (isCardNumber(text.slice(card.start, card.end)) && !isPartOfSomethingElse(text, card)) return card;
  }
  return undefined;
}

/** In equal smaller groups, as `41 11 11 …`, a number counts only if it is the whole run. */
function isSpelledOut(text: string, groups: readonly Group[]): boolean {
  const sizes = groups.slice(0, -1).map(sizeOf);
  const written = text.slice(groups[0]?.start, groups.at(-1)?.end);
  return (
    sizes.every((size) => size === sizes[0]) && written.length < 80 && !written.includes(".") && isCardNumber(written)
  );
}

function isCardNumber(written: string): boolean {
  const digits: number[] = [];
  for (let at = 0; at < written.length; at++) {
    const code = written.charCodeAt(at);
    if ((code >= 0x30 && code <= 0x39) || code >= 0xff10) digits.push(code & 0xf);
  }
  const luhn = digits.reduce((sum, digit, index) => {
    const doubled = (digits.length - index) % 2 === 0 ? digit * 2 : digit;
    return sum + (doubled > 9 ? doubled - 9 : doubled);
  }, 0);
  if (luhn % 10 !== 0) return false;
  const prefix = digits.slice(0, 4).join("");
  return ISSUERS.some(([issuer, lengths]) => lengths.includes(digits.length) && issuer.test(prefix));
}

/** A decimal number, a hash or a UUID holds a valid card number by chance every so often. */
function isPartOfSomethingElse(text: string, { start, end }: Group): boolean {
  if (/^\d\.$/.test(text.slice(Math.max(0, start - 2), start)) && !/^\d+\./.test(text.slice(start, end))) return true;
  if (text.slice(start, end).split(".").length === 2) return true;
  const from = Math.max(0, start - 24);
  return [...text.slice(from, end + 24).matchAll(HASH_OR_UUID)].some(
    ({ 0: token, index }) => from + index < end && from + index + token.length > start && /[a-f]/i.test(token),
  );
}
