/** A double has at most 17 digits, so fewer factors of 2 or of 5 than this. More powers of ten change nothing. */
const MAX_SHIFT = 64;

/** A number's text without its sign, as `digits` times ten to the `exponent`. `digits` ends in no zero. */
function decimalOf(text: string): { digits: bigint; exponent: number } {
  const [mantissa = "", power = "0"] = text.replace(/^-/, "").split(/e/i);
  const [whole = "", fraction = ""] = mantissa.split(".");
  const all = whole + fraction;
  let end = all.length;
  while (all[end - 1] === "0") end--;
  return { digits: BigInt(all.slice(0, end)), exponent: Number(power) + whole.length - end };
}

/** Judges the decimals as they are written: in binary, 1234567.89 is no multiple of 0.01. */
export function isMultipleOf(text: string, step: number): boolean {
  const [value, divisor] = [decimalOf(text), decimalOf(String(step))];
  if (value.digits === 0n) return true;
  const shift = value.exponent - divisor.exponent;
  return shift >= 0 && (value.digits * 10n ** BigInt(Math.min(shift, MAX_SHIFT))) % divisor.digits === 0n;
}
