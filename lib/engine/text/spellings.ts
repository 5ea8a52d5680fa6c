/** A shorter value, such as `0`, says nothing by itself and occurs everywhere. */
const MIN_LENGTH = 3;
const SAYS_NOTHING =
  /^(?:true|false|null|none|nil|n\/a|yes|unknown|undefined|string|number|integer|0\.0+|[^\p{L}\p{N}]+)$/iu;

/** The value, and the other ways in which the same number is commonly written. None if it is not worth following. */
export function spellingsOf(value: string): string[] {
  if (value.length > 32) return [value];
  if (value.length < MIN_LENGTH || SAYS_NOTHING.test(value)) return [];

  const amount = /^[$€£]?(\d{1,3}(?:,\d{3})+|\d{4,8})(?:\.0+|(\.\d+))?$/.exec(value);
  const digits = /^\d[\d\s-]+\d$/.test(value) ? value.replace(/\D/g, "") : "";
  const others: string[] = [];
  if (amount?.[1]) {
    const whole = amount[1].replaceAll(",", "");
    others.push(...[whole, whole.replace(/\B(?=(\d{3})+$)/g, ",")].map((text) => text + (amount[2] ?? "")));
  }
  if (digits.length >= 9) others.push(digits);
  if (digits.length === 9) others.push(`${digits.slice(0, 3)}-${digits.slice(3, 5)}-${digits.slice(5)}`);
  if (digits.length >= 14) {
    const groups =
      digits.length < 16 ? [digits.slice(0, 4), digits.slice(4, 10), digits.slice(10)] : digits.match(/\d{1,4}/g);
    if (groups) others.push(groups.join(" "), groups.join("-"));
  }
  return [value, ...others.filter((other) => other !== value)];
}
