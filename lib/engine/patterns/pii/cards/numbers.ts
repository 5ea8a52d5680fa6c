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

export function hasIssuer(digits: string): boolean {
  return ISSUERS.some(([prefix, lengths]) => lengths.includes(digits.length) && prefix.test(digits));
}

/** Other lengths are so seldom issued that such a number is far more likely an id. */
export function hasUsualLength(digits: string): boolean {
  return digits.length <= 16 || (digits.length === 19 && /^(?:4|62)/.test(digits));
}

/** The sum of the digits, of which every second one from the end is weighted. */
function checksum(digits: string, weigh: (digit: number) => number): number {
  let sum = 0;
  for (let at = 0; at < digits.length; at++) {
    const digit = digits.charCodeAt(at) & 0xf;
    sum += (digits.length - at) % 2 === 0 ? weigh(digit) : digit;
  }
  return sum % 10;
}

export function passesLuhn(digits: string): boolean {
  return checksum(digits, (digit) => (digit > 4 ? digit * 2 - 9 : digit * 2)) === 0;
}

/** The length and the check digit of a GTIN. */
export function isBarcode(digits: string): boolean {
  return digits.length <= 14 && checksum(digits, (digit) => digit * 3) === 0;
}
